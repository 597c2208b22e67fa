import { createHash, randomBytes } from 'node:crypto';
import { mkdir, open, rm } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { dropInPage, expect, type Site, stopWorker } from '../harness/index.js';
import { launchProfile } from '../outbox/profile.js';
import { delivered, storedParts, upload, uploadRoutes } from './kit.js';
import type { TusServer } from './tus-server.js';

type Fault = 'drop' | 'stop' | 'kill';

/** Writes a file of random bytes, and gives its SHA-256. */
export async function writeRandomFile(path: string, bytes: number) {
  const hash = createHash('sha256');
  const handle = await open(path, 'w');
  for (let left = bytes; left > 0; left -= 1e7) {
    const chunk = randomBytes(Math.min(left, 1e7));
    hash.update(chunk);
    await handle.appendFile(chunk);
  }
  await handle.close();
  return hash.digest('hex');
}

/** The stops lie evenly among the drops, and the kill in the middle. */
function inOrder(drops: number, stops: number): Fault[] {
  const spread = (fault: Fault, count: number) =>
    Array.from({ length: count }, (_, index) => ({ fault, at: (index + 0.5) / count }));
  return [...spread('drop', drops), ...spread('stop', stops), ...spread('kill', 1)]
    .sort((one, other) => one.at - other.at)
    .map(({ fault }) => fault);
}

/**
 * Uploads a file from the disk under the tag. Each fault strikes in the middle of a PATCH, at even distances. The file
 * must arrive whole, as one upload, and at most 1.1 times its bytes may reach the server.
 */
export async function roughRide(
  site: Site,
  tus: TusServer,
  folder: string,
  { bytes, drops, stops, timeout },
) {
  await mkdir(folder, { recursive: true });
  const [path, profile] = [join(folder, 'video.mp4'), join(folder, 'profile')];
  const sha256 = await writeRandomFile(path, bytes);
  site.serve('/', `${dropInPage({ config: { routes: uploadRoutes({ waitMs: 0 }) } })}<input type="file">`);
  const faults = inOrder(drops, stops);
  const met = { drop: 0, stop: 0, kill: 0 };

  let browser = await launchProfile(profile);
  try {
    let page = await browser.open(site.url);
    await page.setInputFiles('input', path);
    await page.evaluate('void (globalThis.file = document.querySelector("input").files[0])');
    site.cut();
    const { id } = await upload(page);
    await rm(path);

    let striking = Promise.resolve();
    let isPaused = false;
    async function strike(fault: Fault, { socket }: IncomingMessage) {
      // Until the fault is over, this piece gets no answer and no other passes.
      isPaused = true;
      socket.write = () => true;
      if (fault === 'stop') await stopWorker(page);
      if (fault === 'kill') await browser.kill();
      socket.destroy();
      if (fault === 'kill') {
        browser = await launchProfile(profile);
        page = await browser.open(site.url);
      }
      // A page learns nothing of a stop, and its timer may be seconds away.
      if (fault === 'stop') await page.evaluate(() => hf.outbox.list());
      met[fault]++;
      isPaused = false;
    }
    tus.gate = (_request, _response, pass) => striking.then(pass);
    tus.onBytes = (request) => {
      const struck = met.drop + met.stop + met.kill;
      if (isPaused || struck === faults.length || request.socket.destroyed) return;
      if (tus.receivedBytes >= (bytes * (struck + 1)) / (faults.length + 1))
        striking = strike(faults[struck], request);
    };
    site.restore();

    await expect.poll(() => met, { timeout, intervals: [50] }).toEqual({ drop: drops, stop: stops, kill: 1 });
    const location = await delivered(page, id, timeout);
    expect(await tus.sha256(location)).toBe(sha256);
    expect(await tus.ids()).toHaveLength(1);
    expect(tus.receivedBytes / bytes).toBeLessThanOrEqual(1.1);
    expect(await storedParts(page)).toBe(0);
    const lengths = tus.requests.map(({ headers }) => Number(headers['content-length'] ?? 0));
    return {
      ...met,
      requests: tus.requests.length,
      'bytes received / size': tus.receivedBytes / bytes,
      'Content-Lengths / size': lengths.reduce((sum, length) => sum + length) / bytes,
    };
  } finally {
    await browser.context.close();
  }
}
