import { expect } from '../harness/index.js';
import {
  hashOf,
  hashOfRead,
  read,
  recording,
  save,
  serveJobPages,
  serveRecords,
  shown,
  wholeJob,
} from '../saved/kit.js';
import { load, test } from './fixtures.js';

test('a saved page with its files, saved data and a large saved recording all open offline', async ({
  site,
  open,
  newTab,
}) => {
  const sound = recording(55);
  serveJobPages(site, { shell: '', cache: '/api/ /media/' });
  const api = serveRecords(site);
  site.app.get('/media/talk.wav', (_request, response) =>
    response.type('wav').set('ETag', '"talk"').send(sound),
  );
  const tab = await open();
  const urls = ['/jobs/1', '/api/a', '/media/talk.wav'];
  expect(await save(tab, 'day', urls)).toMatchObject({ failed: [], missing: [] });
  expect(await save(tab, 'day', urls)).toMatchObject({ failed: [], missing: [] });
  expect(api.notModified).toBe(1);
  await tab.evaluate(() => hf.cache.clear());

  site.cut();
  const offline = await load(await newTab(), `${site.url}/jobs/1`);
  await expect.poll(() => shown(offline)).toEqual(wholeJob(1));
  expect(await read(offline, '/api/a')).toEqual(['a v1']);
  expect(await hashOfRead(offline, '/media/talk.wav')).toEqual([200, null, hashOf(sound)]);
  expect(await hashOfRead(offline, '/media/talk.wav', 'bytes=3000000-9999999')).toEqual([
    206,
    `bytes 3000000-9999999/${sound.length}`,
    hashOf(sound.subarray(3e6, 1e7)),
  ]);

  await offline.evaluate(() => hf.cache.unsave('day'));
  expect(await read(offline, '/api/a')).toEqual(['offline']);
});
