import { within } from '../../link/deadline.js';
import { isNoServer } from './wrap-fetch.js';

const PROBE_WAIT_MS = 2000;

/** A request also fails when an extension blocks it, or it is redirected to another origin, such as a login's. */
export function isSiteDown(scriptUrl: string): Promise<boolean> {
  const probe = fetch(scriptUrl, { method: 'HEAD', cache: 'no-store', redirect: 'manual' });
  return within(
    PROBE_WAIT_MS,
    probe.then(isNoServer, () => true),
    () => true,
  );
}
