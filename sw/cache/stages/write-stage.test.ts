import { expect, test } from 'vitest';
import type { Context } from '../../../src/core/stage.js';
import { type CacheRoute, checkRouteCache } from '../options.js';
import type { Summary } from '../rules/entry.js';
import type { Selector } from '../rules/invalidations.js';
import type { CacheStore } from '../storage/store.js';
import { writeStage } from './write-stage.js';

const SCOPE = 'https://a.test/';

/** Which of the saved URLs leave their sets at a DELETE. The route of `/assets/` ignores every parameter. */
async function removedBy(deleted: string, saved: string[]): Promise<string[]> {
  const routeIgnoring = (ignoreParams: unknown) =>
    ({ cache: checkRouteCache({ strategy: 'network-first', ignoreParams }, '') }) as CacheRoute;
  const [api, assets] = [routeIgnoring(['utm_*']), routeIgnoring(true)];
  const match = ({ url }: Request): CacheRoute => (url.includes('/assets/') ? assets : api);
  const removed: string[] = [];
  function remove(selects: Selector): void {
    removed.push(...saved.filter((path) => selects({ url: SCOPE + path } as Summary)));
  }
  const store = {
    runtime: { scope: SCOPE, config: { routes: [assets, api] }, match, now: () => 0 },
    saved: { remove, settled() {} },
    remove() {},
    outdate() {},
    tryCommit() {},
  } as unknown as CacheStore;
  const context = { request: new Request(SCOPE + deleted, { method: 'DELETE' }), trace() {} };
  await writeStage(store, api)(
    context as unknown as Context,
    async () => new Response(null, { status: 204 }),
  );
  return removed;
}

test("a DELETE takes its own URL out of the saved sets, whatever another route's ignoreParams", async () => {
  const saved = ['api/jobs', 'api/jobs?id=5'];
  expect(await removedBy('api/jobs?id=5', saved)).toEqual(['api/jobs?id=5']);
  expect(await removedBy('api/jobs?id=5&utm_source=mail', saved)).toEqual(['api/jobs?id=5']);
});
