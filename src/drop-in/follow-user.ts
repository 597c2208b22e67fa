import { withoutQuery } from '../core/url-parts.js';
import { callWorker } from '../link/call-worker.js';
import type { RouterMessage } from '../link/router-messages.js';

const DEADLINE_MS = 30_000;

export interface PageUser {
  /** Empty for nobody, and `undefined` if the tag names none. */
  current(): string | undefined;
  /** Called once the worker knows of a change. */
  onChange?(): void;
}

/** The latest tag counts, as a router may have brought a new one after a login. */
function userInTag(tag: HTMLScriptElement): string | undefined {
  return [...document.scripts].findLast(({ src }) => withoutQuery(src) === withoutQuery(tag.src))?.dataset
    .user;
}

/**
 * After a login or a logout, a framework renders the tag again with another `data-user`, and its script does not run
 * a second time. Where the framework leaves the tag as it is, the worker may learn of the change from a page that it
 * fetches.
 */
export function followUser(tag: HTMLScriptElement, connectedAs: string | undefined): PageUser {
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
    const user = userInTag(tag) ?? inTag;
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
