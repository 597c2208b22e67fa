import { withoutQuery } from '../core/url-parts.js';
import { callWorker } from '../link/call-worker.js';
import type { RouterMessage } from '../link/router-messages.js';
import { hasRouter } from '../page/has-router.js';

const DEADLINE_MS = 30_000;

export interface PageUser {
  /** Empty for nobody, and `undefined` if the tag names none. */
  current(): string | undefined;
  /** Called once the worker knows of a change. */
  onChange?(): void;
}

/**
 * Turbo adds a page's tag only if the document has none like it, and removes none. A tag that stayed would therefore
 * hide its user's next login. Turbo's copy of the old page holds this very element, so once it is emptied, Back restores
 * only an empty script.
 */
function retire(tag: HTMLScriptElement): void {
  tag.removeAttribute('src');
  tag.removeAttribute('data-user');
}

/** The latest tag counts, as a router may have brought a new one after a login. Earlier users' tags are retired. */
function userInLatestTag(scriptUrl: string): string | undefined {
  const tags = [...document.scripts].filter(({ src }) => withoutQuery(src) === withoutQuery(scriptUrl));
  const user = tags.at(-1)?.dataset.user;
  // A framework owns its elements, and changes the tag in place.
  if (user !== undefined && !hasRouter()) for (const tag of tags) if (tag.dataset.user !== user) retire(tag);
  return user;
}

/**
 * After a login or a logout, a framework renders the tag again with another `data-user`, and its script does not run
 * a second time. Where the framework leaves the tag as it is, the worker may learn of the change from a page that it
 * fetches.
 */
export function followUser(scriptUrl: string, connectedAs: string | undefined): PageUser {
  const pageUser: PageUser = { current: look };
  let [current, inTag] = [connectedAs, connectedAs];

  function name(user: string): void {
    const { controller } = navigator.serviceWorker;
    if (user === current || !controller) return;
    current = user;
    const facts = { url: location.href, mayBeCached: false };
    callWorker(controller, DEADLINE_MS, 'connect', [user || null, false, facts]).then(
      () => pageUser.onChange?.(),
      reportError,
    );
  }

  function look(): string | undefined {
    const user = userInLatestTag(scriptUrl) ?? inTag;
    if (user !== inTag && user !== undefined) name(user);
    inTag = user;
    return current;
  }

  const observer = new MutationObserver(look);
  observer.observe(document.documentElement, { subtree: true, attributeFilter: ['data-user'] });
  observer.observe(document.head, { childList: true });
  navigator.serviceWorker.addEventListener('message', ({ data }: MessageEvent<RouterMessage | undefined>) => {
    if (data?.holdfast === 'other-user' && data.was === current) name(data.user);
  });
  look();
  return pageUser;
}
