import { parseItem } from 'structured-headers';
import { expect, test, waitForDrain } from '../harness/index.js';
import { keysAt, QUICK, queue, retry, scriptApi, serveOutbox, states } from './kit.js';

test('a quoted key is a string of Structured Fields, also once a retry has renewed it', async ({
  site,
  open,
}) => {
  scriptApi(site, 503, 422);
  serveOutbox(site, { ...QUICK, idempotencyKey: 'quoted' });
  const page = await open();
  const id = await queue(page, '/api/notes', 'draft');
  await expect.poll(() => states(page)).toEqual(['failed']);
  await retry(page, id, { body: 'mended' });
  await waitForDrain(page);

  const [first, replayed, renewed] = keysAt(site).map((key) => parseItem(key)[0]);
  expect([first, replayed, renewed]).toEqual([id, id, expect.any(String)]);
  expect(renewed).not.toBe(id);
});
