import { withoutParams } from './key.js';

/** jQuery's counter, and a time or a random number under a name that libraries and habit give to nothing else. */
const BUSTER =
  /^(_=\d+|(_t|_ts|_dc|_?cb|no_?cache|_?cache_?bust(er)?|(\w+\.)?preventCache|_?rnd|_?rand(om)?|_)=(\d{10,}|0\.\d+)|0\.\d{10,})$/i;
/** These names may ask for the data of some moment, so they count only if that moment is the present. */
const PERHAPS_BUSTER = /^(?:(?:t|ts|time|timestamp|v|r)=)?(\d{13})$/;
const PRESENT_MS = 10_000;

/** A URL without the query parameters that only serve to get past caches. */
export function withoutBusters(url: string, now: number): string {
  return withoutParams(
    url,
    (pair) => BUSTER.test(pair) || Math.abs(Number(PERHAPS_BUSTER.exec(pair)?.[1]) - now) < PRESENT_MS,
  );
}
