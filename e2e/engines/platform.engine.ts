import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, fetchFrom } from '../harness/index.js';
import { test } from './fixtures.js';

test('the browser reaches no host but 127.0.0.1', async ({ site, open }) => {
  let arrivals = 0;
  const neighbour = createServer((_request, response) => response.end(`${++arrivals}`)).listen(
    0,
    '127.0.0.2',
  );
  await once(neighbour, 'listening');
  site.worker({});
  try {
    await expect(
      fetchFrom(await open(), `http://127.0.0.2:${neighbour.address().port}/`, { mode: 'no-cors' }),
    ).rejects.toThrow();
    expect(arrivals).toBe(0);
  } finally {
    neighbour.close();
  }
});

/** What docs/reference/browser-support.md says of each engine. */
const DOCUMENTED = {
  chromium: { backgroundSync: true, storageEstimate: true },
  firefox: { backgroundSync: false, storageEstimate: true },
  webkitgtk: { backgroundSync: false, storageEstimate: false },
};

test('the engine has the features that the support table gives it', async ({
  site,
  open,
  engine,
  engineName,
}) => {
  console.log(`${engineName} ${engine.version}`);
  site.worker({});
  const features = await (await open()).evaluate(async () => ({
    backgroundSync: 'sync' in (await navigator.serviceWorker.ready),
    storageEstimate: (await hf.storage()).quota !== undefined,
  }));
  expect(features).toEqual(DOCUMENTED[engineName]);
});
