import { expect } from '../harness/index.js';
import { backAndForth, RESTORED } from '../lifecycle/back-forward.js';
import { test } from './fixtures.js';

test('Back restores a page from the back/forward cache, and it catches up', async ({ site, newTab }) => {
  const told = backAndForth(site);
  await (await newTab()).goto(site.url);
  await expect.poll(() => told().sort()).toEqual([...RESTORED].sort());
});
