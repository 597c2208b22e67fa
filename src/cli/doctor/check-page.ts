import { compilePatterns } from '../../core/pattern.js';
import { scopeOf } from './check-worker.js';
import { error, type Finding, warning } from './finding.js';
import type { Site } from './site.js';

export function isLoopback(hostname: string): boolean {
  return /^(127(\.\d+){3}|\[::1\]|(.+\.)?localhost\.?)$/.test(hostname);
}

/** Whether the page may have a worker at all, and keep what it stores. */
export function* checkPage({ page: { url, headers }, config }: Site): Generator<Finding> {
  if (url.protocol !== 'https:' && !isLoopback(url.hostname)) {
    yield error(
      `Browsers allow no service worker on ${url.origin}, which is not https.`,
      'Serve the site over https, and redirect http to it. For development, use localhost.',
    );
  }
  if (/"(storage|\*)"/.test(headers.get('Clear-Site-Data') ?? '')) {
    yield error(
      'The page is sent with Clear-Site-Data, which removes the worker and every waiting write.',
      'Leave "storage" and "*" out of that header.',
    );
  }
  if (config && !config.shell) {
    yield warning(
      config.routes?.length
        ? 'The tag has no data-shell, so no page opens offline.'
        : 'The tag switches nothing on.',
      'Add data-shell for the pages, data-cache for reads and data-outbox for writes.',
    );
  }
}

/** Whether the page is kept, by the rules of sw/shell/keep-page.ts. */
export function* checkKeeping(site: Site): Generator<Finding> {
  const { page, config, dataset } = site;
  const isNoStore = /no-store/i.test(page.headers.get('Cache-Control') ?? '');
  const scope = scopeOf(site)?.href;
  if (!config?.shell || !scope) {
    if (isNoStore) {
      yield warning(
        'The page is marked no-store, which keeps it from opening offline.',
        'Send Cache-Control: no-cache instead, or use data-shell with data-ignore-no-store and data-user.',
      );
    }
    return;
  }

  const targetOf = (url: URL) => ({ url, request: new Request(url) });
  const covers = compilePatterns(config.shell.pages, scope);
  if (![page.url, new URL(`${page.url.origin}${page.url.pathname}/`)].map(targetOf).some(covers)) {
    yield warning(
      `data-shell covers ${config.shell.pages.join(' ')}, so this page does not open offline.`,
      'Add its path, or give data-shell no value.',
    );
    return;
  }

  const cache = config.routes?.find(
    ({ match, cache }) => cache && compilePatterns([match].flat(), scope)(targetOf(page.url)),
  )?.cache;
  const rules = typeof cache === 'object' ? cache : undefined;
  if (isNoStore && !rules?.ignoreNoStore && !config.shell.ignoreNoStore) {
    yield error(
      'The page is marked no-store, so it will not open offline.',
      'Send Cache-Control: no-cache instead, or add data-ignore-no-store and data-user to the tag.',
    );
  } else if (isNoStore && !rules?.ignoreNoStore && !dataset.user) {
    yield warning(
      'The page is marked no-store, so it is kept only once data-user names someone. Here it is empty.',
      'That is right for a page before the login. On a site with no logins, give data-user any fixed name.',
    );
  }
  if (
    /cookie/i.test(page.headers.get('Vary') ?? '') &&
    !rules?.ignoreVaryCookie &&
    dataset.user === undefined
  ) {
    yield warning(
      'The page has Vary: Cookie, so it opens offline only once a user is named.',
      "Add data-user with the signed-in user's id, or call hf.user.signIn.",
    );
  }
}
