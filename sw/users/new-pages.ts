import { within } from '../../src/link/deadline.js';

/** A page in scope that lacks the script never connects. */
const CONNECT_WAIT_MS = 2000;

export interface NewPages {
  opened(clientId: string): void;
  connected(clientId: string): void;
  /** Settles once the page has connected, or has had its time to. */
  ready(clientId: string): Promise<unknown> | undefined;
  allReady(): Promise<unknown>;
}

/**
 * After a cookie login, the next page names its user in a message that races with its own first fetches. These
 * are the pages that the worker has seen open and has not heard from yet.
 */
export function createNewPages(): NewPages {
  const pages = new Map<string, { connected: Promise<void>; connect(): void }>();

  function connected(clientId: string): void {
    pages.get(clientId)?.connect();
    pages.delete(clientId);
  }

  function ready(clientId: string): Promise<unknown> | undefined {
    const page = pages.get(clientId);
    return page && within(CONNECT_WAIT_MS, page.connected, () => connected(clientId));
  }

  return {
    opened(clientId) {
      let connect = (): void => {};
      const done = new Promise<void>((resolve) => {
        connect = resolve;
      });
      pages.set(clientId, { connected: done, connect });
      if (pages.size > 100) connected(pages.keys().next().value as string);
    },
    connected,
    ready,
    allReady: () => Promise.all([...pages.keys()].map(ready)),
  };
}
