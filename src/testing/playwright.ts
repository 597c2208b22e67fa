import type { CDPSession, Page } from '@playwright/test';
import type { CacheApi } from '../link/api/cache.js';
import type { OutboxApi } from '../link/api/outbox.js';
import { callThroughPage } from './call-through-page.js';

type Writes = Awaited<ReturnType<OutboxApi['list']>>;

interface WaitOptions {
  /** Default: 15,000. */
  timeoutMs?: number;
}

async function poll(
  done: () => Promise<boolean>,
  failure: () => string,
  { timeoutMs = 15_000 }: WaitOptions,
): Promise<void> {
  const deadline = Date.now() + timeoutMs;
  while (!(await done())) {
    if (Date.now() > deadline) throw new Error(`After ${timeoutMs} ms, ${failure()}.`);
    await new Promise((resolve) => setTimeout(resolve, 25));
  }
}

async function withDevTools(page: Page, work: (session: CDPSession) => Promise<unknown>): Promise<void> {
  const session = await page.context().newCDPSession(page);
  try {
    await work(session);
  } finally {
    await session.detach();
  }
}

/**
 * Waits until a worker controls the page.
 *
 * @example
 * await page.goto('/');
 * await waitUntilControlled(page);
 */
export function waitUntilControlled(page: Page, options: WaitOptions = {}): Promise<void> {
  return poll(
    () => page.evaluate(() => navigator.serviceWorker.controller?.state === 'activated'),
    () => 'no worker controls the page',
    options,
  );
}

/**
 * Stops every service worker, as the browser does with an idle one. Chromium only.
 *
 * @example
 * await stopWorker(page);
 */
export function stopWorker(page: Page): Promise<void> {
  return withDevTools(page, async (session) => {
    await session.send('ServiceWorker.enable');
    await session.send('ServiceWorker.stopAllWorkers');
  });
}

/**
 * Fires Background Sync for each tag that the worker has registered, or for `tag`. Chromium only.
 *
 * @example
 * await fireSync(page);
 */
export async function fireSync(page: Page, tag?: string): Promise<void> {
  const { scope, tags } = await page.evaluate(async () => {
    const registration = await navigator.serviceWorker.ready;
    const { sync } = registration as unknown as { sync: { getTags(): Promise<string[]> } };
    return { scope: registration.scope, tags: await sync.getTags() };
  });
  await withDevTools(page, async (session) => {
    const found = new Promise<string>((resolve) => {
      session.on('ServiceWorker.workerRegistrationUpdated', ({ registrations }) => {
        const ours = registrations.find(({ scopeURL, isDeleted }) => scopeURL === scope && !isDeleted);
        if (ours) resolve(ours.registrationId);
      });
    });
    await session.send('ServiceWorker.enable');
    const target = { origin: new URL(scope).origin, registrationId: await found, lastChance: false };
    for (const each of tag ? [tag] : tags)
      await session.send('ServiceWorker.dispatchSyncEvent', { ...target, tag: each });
  });
}

async function setOffline(page: Page, offline: boolean): Promise<void> {
  // Playwright's setOffline waits for ever on a stopped worker, so start it first.
  if (await page.evaluate(() => navigator.serviceWorker.controller !== null))
    await callThroughPage(page, 'hello');
  await page.context().setOffline(offline);
}

/**
 * Takes the browser context offline, the worker included. Chromium only.
 *
 * @example
 * await goOffline(page);
 */
export function goOffline(page: Page): Promise<void> {
  return setOffline(page, true);
}

/**
 * Undoes `goOffline`.
 *
 * @example
 * await goOnline(page);
 */
export function goOnline(page: Page): Promise<void> {
  return setOffline(page, false);
}

/**
 * The stored responses, as `hf.cache.entries()` gives them. A response is stored just after the page gets it.
 *
 * @example
 * await expect.poll(() => readCache(page)).toHaveLength(1);
 */
export function readCache(page: Page): ReturnType<CacheApi['entries']> {
  return callThroughPage(page, 'cache.entries');
}

/**
 * The undelivered writes, as `hf.outbox.list()` gives them.
 *
 * @example
 * expect(await readOutbox(page)).toMatchObject([{ method: 'POST' }]);
 */
export function readOutbox(page: Page): Promise<Writes> {
  return callThroughPage(page, 'outbox.list');
}

/**
 * Waits until the outbox is empty. If it does not empty, the error lists what is left.
 *
 * @example
 * await goOnline(page);
 * await waitForDrain(page);
 */
export function waitForDrain(page: Page, options: WaitOptions = {}): Promise<void> {
  let left: Writes = [];
  return poll(
    async () => {
      left = await readOutbox(page);
      return left.length === 0;
    },
    () =>
      `the outbox still holds ${left.map(({ method, url, state }) => `${method} ${url} (${state})`).join(', ')}`,
    options,
  );
}
