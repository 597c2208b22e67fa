import { dropInPage, expect, stopWorker, test } from '../harness/index.js';
import { hashOf, hashOfRead, recording, save, serveJobPages, shown, wholeJob } from './kit.js';

test('under data-shell, a saved page that was never visited opens offline with its files', async ({
  site,
  open,
}) => {
  serveJobPages(site, { shell: '' });
  site.app.get('/jobs', (_request, response) => response.redirect('/jobs/2'));
  site.app.get('/api/jobs', (_request, response) => response.json([]));
  const page = await open();
  expect(await save(page, 'day', ['/jobs/1', '/jobs', '/api/jobs'])).toMatchObject({
    saved: [`${site.url}/jobs/1`, `${site.url}/jobs`],
    failed: [{ reason: 'no-route', message: expect.stringContaining('no route would serve it') }],
    missing: [],
  });
  expect(site.arrivals('/static/')).toHaveLength(6);

  site.cut();
  await stopWorker(page);
  await page.goto(`${site.url}/jobs/1#notes`);
  expect(await shown(page)).toEqual(wholeJob(1));
  await page.goto(`${site.url}/jobs`);
  expect([page.url(), await shown(page)]).toEqual([`${site.url}/jobs/2`, wholeJob(2)]);
  await page.evaluate('ready.then(() => hf.cache.unsave("day"))');
  expect((await page.goto(`${site.url}/jobs/1`)).status()).toBe(503);
});

test('saved media that is larger than an entry may be is played and sought offline', async ({
  site,
  open,
}) => {
  const sound = recording(55);
  site.serve('/', dropInPage({ cache: '/media/' }));
  site.app.get('/media/talk.wav', (_request, response) => response.type('wav').send(sound));
  const page = await open();
  expect(await save(page, 'talk', ['/media/talk.wav'])).toMatchObject({ failed: [], bytes: sound.length });

  site.cut();
  await stopWorker(page);
  const played = await page.evaluate(async () => {
    const audio = Object.assign(new Audio('/media/talk.wav'), { muted: true });
    const next = (type: string) =>
      new Promise((resolve, reject) => {
        audio.addEventListener(type, resolve);
        audio.onerror = () => reject(audio.error.message);
      });
    await next('loadedmetadata');
    audio.currentTime = 54.9;
    await Promise.all([next('ended'), audio.play()]);
    return [Math.round(audio.duration), audio.played.start(0) > 54];
  });
  expect(played).toEqual([55, true]);
  // The range spans all the pieces in which the file is stored.
  expect(await hashOfRead(page, '/media/talk.wav', 'bytes=3000000-9999999')).toEqual([
    206,
    `bytes 3000000-9999999/${sound.length}`,
    hashOf(sound.subarray(3e6, 1e7)),
  ]);
});
