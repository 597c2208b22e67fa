import { withoutQuery } from '../../src/core/url-parts.js';
import type { PageReport } from '../../src/link/api/shell.js';
import { canLookInBrowserCache, fromBrowserCache } from '../kernel/browser-cache.js';
import { isNoStore } from './shell.js';

/** For pages and for code: whether one that the browser's cache lacks must be taken for `no-store`. */
interface CacheTrust {
  pages: boolean;
  code: boolean;
}

/** Finding out may cost a request, so it is put off until something is missing. */
export type AskTrust = () => Promise<CacheTrust>;

export function isThisScript(url: string): boolean {
  return withoutQuery(url) === withoutQuery(location.href);
}

/** Our own script shows how the cache treats this page's files, as it is the one file that is safe to ask for again. */
async function findTrust({ resources }: PageReport): Promise<CacheTrust> {
  if (!(await canLookInBrowserCache())) return { pages: false, code: false };
  const url = resources.find((resource) => isThisScript(resource.url))?.url;
  if (!url) return { pages: true, code: true };
  const cached = await fromBrowserCache(url);
  const script = cached ?? (await fetch(url, { cache: 'no-store' }).catch(() => undefined));
  script?.body?.cancel().catch(() => {});
  // Developer tools can switch the cache off, and so does a certificate error.
  const isOff = !cached && !!script && !isNoStore(script);
  // A module is asked for with `Origin`, which the worker cannot send, so a copy that varies by it is never found.
  return { pages: !isOff, code: !isOff && !/origin/i.test(script?.headers.get('Vary') ?? '') };
}

export function cacheTrustFor(report: PageReport): AskTrust {
  let trust: Promise<CacheTrust> | undefined;
  return () => {
    trust ??= findTrust(report);
    return trust;
  };
}
