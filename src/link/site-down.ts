import { within } from './deadline.js';

const PROBE_WAIT_MS = 2000;

/** What a gateway says when the server behind it is down. */
export const isNoServer = ({ status }: Response): boolean => status >= 502 && status <= 504;

/** A request also fails when an extension blocks it, or it is redirected to another origin, such as a login's. */
export function isSiteDown(scriptUrl: string): Promise<boolean> {
  const probe = fetch(scriptUrl, { method: 'HEAD', cache: 'no-store', redirect: 'manual' });
  return within(
    PROBE_WAIT_MS,
    probe.then(isNoServer, () => true),
    () => true,
  );
}
