import type { Tab } from '../engines/drivers/engine.js';
import { test as base, expect, type Site } from '../harness/index.js';
import { QUICK } from '../outbox/kit.js';
import { startTus, type TusServer } from './tus-server.js';

declare global {
  /** The file that `makeFile` left in the page. */
  var file: File;
}

/** A tus server, which `site` serves at `/files`. */
export async function tusFixture({ site }: { site: Site }, use: (tus: TusServer) => Promise<void>) {
  const tus = await startTus();
  site.stream('/files', tus.handle);
  await use(tus);
  await tus.close();
}

export const test = base.extend<{ tus: TusServer }>({ tus: tusFixture });

/** Uploads at `/files`, and ordinary writes under `/api/`. */
export function uploadRoutes(outbox: object = {}, match = '/files') {
  return [
    { match, outbox: { resumable: true, ...QUICK, ...outbox } },
    { match: '/api/', outbox: QUICK },
  ];
}

/** Makes `file` in the page, of random bytes, and gives its SHA-256. */
export function makeFile(tab: Tab, size: number) {
  return tab.evaluate(async (size) => {
    const bytes = new Uint8Array(size);
    for (let at = 0; at < size; at += 65_536) crypto.getRandomValues(bytes.subarray(at, at + 65_536));
    globalThis.file = new File([bytes], 'clip.mp4', { type: 'video/mp4' });
    const hash = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes));
    return Array.from(hash, (byte) => byte.toString(16).padStart(2, '0')).join('');
  }, size);
}

/** Posts the page's `file`. `id` is that of the receipt, if the answer is one. */
export function upload(tab: Tab, init: RequestInit = {}, url = '/files') {
  return tab.evaluate(
    async ({ url, init }) => {
      const response = await fetch(url, { method: 'POST', body: file, ...init });
      const { status, headers } = response;
      const [id, location, refused] = ['Holdfast-Queued', 'Location', 'Holdfast-Refused'].map((name) =>
        headers.get(name),
      );
      return { status, id, location, refused, text: await response.text() };
    },
    { url, init },
  );
}

/** Waits until an upload with a receipt is delivered, and gives its `Location`. */
export async function delivered(tab: Tab, id: string, timeout?: number) {
  const answer = () =>
    tab.evaluate(async (id) => {
      const response = await hf.outbox.result(id);
      return { status: response?.status, location: response?.headers.get('Location') };
    }, id);
  await expect.poll(answer, { timeout, intervals: [50] }).toMatchObject({ status: 201 });
  return (await answer()).location;
}

/** Leaves every PATCH from this offset on unanswered. `release` drops those, and lets later ones pass. */
export function holdFrom(tus: TusServer, offset: number) {
  const held = [];
  const before = tus.gate;
  tus.gate = (request, response, pass) =>
    Number(request.headers['upload-offset']) >= offset ? held.push(request) : before(request, response, pass);
  return {
    reached: () => expect.poll(() => held.length, { intervals: [20] }).toBeGreaterThan(0),
    release() {
      tus.gate = before;
      for (const { socket } of held) socket.destroy();
    },
  };
}

/** How many records the outbox has of bodies and files. */
export function storedParts(tab: Tab) {
  return tab.evaluate(
    () =>
      new Promise<number>((resolve) => {
        const opening = indexedDB.open('holdfast:outbox:/');
        opening.onsuccess = () => {
          const counting = opening.result.transaction('bodies').objectStore('bodies').count();
          counting.onsuccess = () => resolve(counting.result);
          opening.result.close();
        };
      }),
  );
}
