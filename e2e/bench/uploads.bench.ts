import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { bundle, dropInPage, expect, html, type Site } from '../harness/index.js';
import { test } from '../uploads/kit.js';
import { writeRandomFile } from '../uploads/rough-ride.js';
import type { TusServer } from '../uploads/tus-server.js';
import { type Browser, launchBrowser } from './cache-browser.js';

const INPUT = '<input type="file">';
const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Each runs in a page, and gives the upload's URL. */
const UPLOADS = {
  Holdfast: async () => (await fetch('/files', { method: 'POST', body: file })).headers.get('Location'),
  'tus-js-client': () =>
    new Promise<string>((resolve, onError) => {
      const options = { endpoint: '/files', storeFingerprintForResuming: false, onError };
      const upload = new tus.Upload(file, { ...options, onSuccess: () => resolve(upload.url) });
      upload.start();
    }),
};
type Name = keyof typeof UPLOADS;
const NAMES = Object.keys(UPLOADS) as Name[];

/** The peer's page is on the same server, outside the worker's scope. */
function servePages(site: Site) {
  site.keepAlive = true;
  const routes = [{ match: '/files', outbox: { resumable: true, waitMs: 600_000 } }];
  site.serve(
    '/Holdfast/holdfast.js',
    readFileSync(new URL('../../dist/holdfast.js', import.meta.url), 'utf8'),
  );
  site.serve('/Holdfast/', dropInPage({ config: { routes } }, 'holdfast.js') + INPUT);
  site.serve('/tus.js', bundle("export * from 'tus-js-client'", { globalName: 'tus' }));
  site.serve('/tus-js-client/', html('<script src="/tus.js"></script>', 'Promise.resolve()') + INPUT);
}

/** Opens a contender's page with the file chosen. Gives the function that uploads it, and times that. */
async function openWith(browser: Browser, site: Site, server: TusServer, name: Name, path: string) {
  const { targetId } = await browser.send('Target.createTarget', {
    url: `${site.url}/${name}/`,
    newWindow: true,
  });
  const page = await browser.attach(targetId);
  await expect(() => page.evaluate(() => ready.then(() => {}))).toPass();
  const { result } = await page.send('Runtime.evaluate', { expression: 'document.querySelector("input")' });
  await page.send('DOM.setFileInputFiles', { objectId: result.objectId, files: [path] });
  await page.evaluate(async () => {
    globalThis.file = document.querySelector('input').files[0];
  });

  return async (sha256: string) => {
    let createdAt: number;
    server.gate = (_request, _response, pass) => {
      createdAt ??= performance.now();
      pass();
    };
    const startedAt = performance.now();
    const location = await page.evaluate(UPLOADS[name]);
    const times = { storingMs: createdAt - startedAt, sendingMs: performance.now() - createdAt };
    expect(await server.sha256(location)).toBe(sha256);
    await server.expire();
    return times;
  };
}

/** What all of the browser's processes hold that is not a mapped file, in megabytes. Linux only. */
async function memoryOf(browser: Browser) {
  const { processInfo } = await browser.send('SystemInfo.getProcessInfo');
  let kilobytes = 0;
  for (const { id } of processInfo) {
    try {
      const status = readFileSync(`/proc/${id}/status`, 'utf8');
      for (const [, size] of status.matchAll(/^Rss(?:Anon|Shmem):\s+(\d+)/gm)) kilobytes += Number(size);
    } catch {
      // The process has just ended.
    }
  }
  return Math.round((kilobytes * 1024) / 1e6);
}

async function withFile(folder: string, bytes: number, use: (path: string, sha256: string) => Promise<void>) {
  mkdirSync(folder, { recursive: true });
  const path = `${folder}/video.mp4`;
  await use(path, await writeRandomFile(path, bytes)).finally(() => rmSync(path));
}

test('the time of an unbroken upload, beside tus-js-client as it comes', async ({
  site,
  tus: server,
}, info) => {
  servePages(site);
  const rows = {};
  for (const [megabytes, rounds] of [
    [100, 7],
    [500, 3],
  ]) {
    await withFile(info.outputPath(), megabytes * 1e6, async (path, sha256) => {
      const browser = launchBrowser();
      try {
        const runs = [];
        for (const name of NAMES)
          runs.push({ upload: await openWith(browser, site, server, name, path), times: [] });
        for (let round = 0; round < rounds; round++)
          for (const { upload, times } of round % 2 ? runs.toReversed() : runs) {
            times.push(await upload(sha256));
            // Deleting the stored file must not run in the other's turn.
            await pause(500);
          }
        const [ours, theirs] = runs.map(({ times }) => times.map(({ sendingMs }) => sendingMs));
        rows[`${megabytes} MB`] = {
          'Holdfast, ms': Math.round(median(ours)),
          'tus-js-client, ms': Math.round(median(theirs)),
          ratio: median(ours.map((ms, round) => ms / theirs[round])).toFixed(2),
          'storing first, ms': Math.round(median(runs[0].times.map(({ storingMs }) => storingMs))),
        };
      } finally {
        await browser.close();
      }
    });
  }
  console.table(rows);
});

test('peak memory at 1 GB, against that at 100 MB', async ({ site, tus: server }, info) => {
  servePages(site);
  const rows = { Holdfast: {}, 'tus-js-client': {} };
  for (const megabytes of [100, 1000]) {
    await withFile(info.outputPath(), megabytes * 1e6, async (path, sha256) => {
      for (const name of NAMES) {
        const browser = launchBrowser();
        try {
          const upload = await openWith(browser, site, server, name, path);
          let peak = await memoryOf(browser);
          rows[name]['before, MB'] = peak;
          let isOver = false;
          const uploading = upload(sha256).finally(() => {
            isOver = true;
          });
          for (; !isOver; await pause(50)) peak = Math.max(peak, await memoryOf(browser));
          await uploading;
          rows[name][`peak at ${megabytes} MB`] = peak;
        } finally {
          await browser.close();
        }
      }
    });
  }
  for (const row of Object.values(rows))
    row.ratio = (row['peak at 1000 MB'] / row['peak at 100 MB']).toFixed(2);
  console.table(rows);
});

test('tus-js-client, as it comes, cannot upload from a service worker', async ({
  site,
  tus: server,
  page,
}) => {
  const attempt = `addEventListener('message', ({ source }) => {
    const tell = (outcome) => source.postMessage(String(outcome));
    new tus.Upload(new Blob(['a']), { endpoint: '/files', retryDelays: null, onError: tell, onSuccess: tell }).start();
  });`;
  site.serve('/peer.js', bundle("export * from 'tus-js-client'", { globalName: 'tus' }) + attempt);
  site.serve('/plain', 'plain');
  await page.goto(`${site.url}/plain`);
  const outcome = await page.evaluate(async () => {
    const { serviceWorker } = navigator;
    const failure = await serviceWorker.register('/peer.js').then(() => undefined, String);
    if (failure) return failure;
    (await serviceWorker.ready).active.postMessage('');
    return new Promise((resolve) => serviceWorker.addEventListener('message', ({ data }) => resolve(data)));
  });
  console.log(outcome);
  expect(server.requests).toEqual([]);
});
