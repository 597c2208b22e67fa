import { test as base } from 'vitest';
import { type Client, type ClientError, createClient } from '../../src/client/index.js';
import { type Site, startSite } from '../harness/site.js';

/** Vitest's `test`, with a real server on loopback and a client for it. */
export const test = base.extend<{ site: Site; api: Client }>({
  // biome-ignore lint/correctness/noEmptyPattern: Vitest reads a fixture's needs from this pattern.
  site: async ({}, use) => {
    const site = await startSite();
    await use(site);
    await site.close();
  },
  api: ({ site }, use) => use(createClient({ baseUrl: site.url })),
});

/** What a promise rejects with. Fails if it resolves. */
export function failure(promise: Promise<unknown>): Promise<ClientError> {
  return promise.then(
    () => Promise.reject(new Error('It resolved.')),
    (error) => error,
  );
}

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}
