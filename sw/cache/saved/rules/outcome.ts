import type { SaveFailure, SaveResult } from '../../../../src/link/api/saved.js';
import type { NamedFile } from './files.js';
import { bytesOfItems, heldUrls, type Item, type Order, type StoredSet } from './set.js';

/** A save, as it is stored until it ends. */
export interface Job extends Order {
  id: string;
  startedAt: number;
  /** The schedule began it, so no page waits for its outcome. */
  isRefresh?: boolean;
}

/** What came of fetching one URL. */
export interface Step {
  url: string;
  /** More than one for a redirect or a batch, and none for a failure. */
  items: Item[];
  files: NamedFile[];
  failure?: SaveFailure;
}

/** What came of one of a set's URLs, with all the files behind it. */
export interface Gathered extends Omit<Step, 'files'> {
  missing: string[];
}

export function isGone({ status }: SaveFailure): boolean {
  return status === 404 || status === 410;
}

/** Whether a failure is likely to recur. A bad connection, a busy server, a full disk and an ended session are temporary. */
function isLasting({ reason, status = 0 }: SaveFailure): boolean {
  if (reason === 'status') return status < 500 && ![401, 408, 425, 429].includes(status);
  return reason === 'no-route';
}

/**
 * A failure leaves the old set as it is. One that would recur for ever must not, so three kinds do not count, provided
 * that something else has been saved: a URL that the old set lacks too, one that is refused for the second time in a row,
 * and in a refresh, one that the server says is gone.
 */
function keepsOld(job: Job, old: StoredSet, failed: SaveFailure[]): boolean {
  const lacking = new Set(old.urls);
  for (const url of heldUrls(old)) lacking.delete(url);
  const refused = new Set(old.refused);
  const counts = (failure: SaveFailure): boolean =>
    !lacking.has(failure.url) &&
    !(refused.has(failure.url) && isLasting(failure)) &&
    !(job.isRefresh && isGone(failure));
  return failed.some(counts) || (failed.length > 0 && failed.length === job.urls.length);
}

/** The set that is to have the job's name from now on, if any is, and what the page is told. */
export function settle(
  job: Job,
  gathered: Gathered[],
  old: StoredSet | undefined,
  now: number,
): { set: StoredSet | undefined; result: SaveResult } {
  const { id, name, owner, urls, options } = job;
  const failed = gathered.flatMap(({ failure }) => failure ?? []);
  if (old && keepsOld(job, old, failed)) {
    const result = { name, saved: [], failed, missing: [], bytes: bytesOfItems(old.items), keptOld: true };
    const refused = failed.filter(isLasting).map(({ url }) => url);
    return { set: { ...old, failedAt: now, refused }, result };
  }

  const whole = gathered.filter(({ failure }) => !failure);
  const missing = new Set(whole.flatMap((each) => each.missing));
  // An earlier copy of an image is better than none.
  const earlier = old?.items.filter(({ source }) => missing.has(source)) ?? [];
  for (const { source } of earlier) missing.delete(source);
  const items = [...new Set([...whole.flatMap((each) => each.items), ...earlier])];
  const saved = whole.map(({ url }) => url);
  return {
    set: failed.length && !saved.length ? undefined : { id, name, owner, urls, options, items, savedAt: now },
    result: { name, saved, failed, missing: [...missing], bytes: bytesOfItems(items), keptOld: false },
  };
}
