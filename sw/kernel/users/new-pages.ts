import { within } from '../../../src/link/deadline.js';

/** A page in scope that lacks the script never connects, so none is waited for longer than this. */
const CONNECT_WAIT_MS = 15_000;
/** A live request has a page waiting for it. */
const REQUEST_WAIT_MS = 2000;

export interface NewPages {
  opened(clientId: string): void;
  connected(clientId: string): void;
  /** The page will never connect, which says nothing of those opened before it. */
  dropped(clientId: string): void;
  /** Waits a little for the page to connect. False if it still may. */
  ready(clientId: string): Promise<boolean>;
  /** Settles once the newest page has connected, or has had its time to. */
  allReady(): Promise<void>;
}

interface NewPage {
  /** When its requests stop waiting for it. */
  holdsUntil?: number;
  /** False if it was dropped. */
  settled: Promise<boolean>;
  settle(connected: boolean): void;
}

/**
 * After a cookie login, the next page names its user in a message that races with its own first fetches. These
 * are the pages that the worker has seen open and has not heard from yet, oldest first.
 */
export function createNewPages(now: () => number): NewPages {
  const pages = new Map<string, NewPage>();

  /** What a page says also holds for those that were opened before it. */
  function connected(clientId: string): void {
    for (const [id, page] of pages) {
      if (!pages.has(clientId)) return;
      page.settle(true);
      pages.delete(id);
    }
  }

  return {
    opened(clientId) {
      if (pages.has(clientId)) return;
      let settle: NewPage['settle'] = () => {};
      const settled = new Promise<boolean>((resolve) => {
        settle = resolve;
      });
      pages.set(clientId, { settled, settle });
      setTimeout(connected, CONNECT_WAIT_MS, clientId);
    },
    connected,
    dropped(clientId) {
      pages.get(clientId)?.settle(false);
      pages.delete(clientId);
    },
    async ready(clientId) {
      const page = pages.get(clientId);
      if (!page) return true;
      page.holdsUntil ??= now() + REQUEST_WAIT_MS;
      return within(page.holdsUntil - now(), page.settled, () => false);
    },
    async allReady() {
      let settled: boolean | undefined = false;
      while (settled === false) settled = await [...pages.values()].at(-1)?.settled;
    },
  };
}
