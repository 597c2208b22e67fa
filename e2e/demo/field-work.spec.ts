import { randomBytes } from 'node:crypto';
import type { Page } from '@playwright/test';
import {
  addNote,
  attach,
  button,
  connection,
  expect,
  forecast,
  notes,
  provoke,
  status,
  test,
} from './fixtures.js';

const saved = (page: Page) =>
  page.getByRole('region', { name: 'Saved for offline use' }).getByRole('listitem');

/** A real video, 64 pixels wide, which the browser records from a canvas. */
async function recordClip(page: Page) {
  const bytes = await page.evaluate(async () => {
    const canvas = Object.assign(document.createElement('canvas'), { width: 64, height: 36 });
    const recorder = new MediaRecorder(canvas.captureStream(), { mimeType: 'video/webm' });
    const painting = setInterval(() => canvas.getContext('2d').fillRect(Math.random() * 64, 0, 4, 36), 20);
    const parts: Blob[] = [];
    recorder.ondataavailable = ({ data }) => {
      parts.push(data);
      if (new Blob(parts).size > 500 && recorder.state === 'recording') recorder.stop();
    };
    recorder.start(100);
    await new Promise((resolve) => recorder.addEventListener('stop', resolve));
    clearInterval(painting);
    return [...new Uint8Array(await new Blob(parts).arrayBuffer())];
  });
  return { name: 'hail.webm', mimeType: 'video/webm', buffer: Buffer.from(bytes) };
}

test('a video that is attached offline outlasts its tab, holds up no other note, and arrives whole', async ({
  visit,
  demo,
  context,
}) => {
  const video = { name: 'Ödön\'s <b>"storm".mp4', mimeType: 'video/mp4', buffer: randomBytes(5e6) };
  const first = await visit();
  await provoke(first, 'Unreachable');
  await attach(first, video);
  await addNote(first, 'With a video');
  await expect(status(first)).toContainText(video.name);
  await first.close();

  const page = await context.newPage();
  await page.goto(demo.url);
  await expect(notes(page)).toHaveText([/storm.*With a video.*Pending/]);
  await addNote(page, 'Words alone');
  await provoke(page, 'Normal');
  await expect(connection(page)).toContainText('Nothing is waiting');

  const [words, { attachment }] = await demo.holds('notes');
  expect([words.text, attachment.name]).toEqual(['Words alone', video.name]);
  const served = await fetch(
    demo.url + new URL(attachment.upload, demo.url).pathname.replace('me/uploads', 'attachments'),
  );
  expect(Buffer.from(await served.arrayBuffer()).equals(video.buffer)).toBe(true);
});

test('a file that is no photo or video is refused by name', async ({ visit }) => {
  const page = await visit();
  await attach(page, { name: 'map.svg', mimeType: 'image/svg+xml', buffer: Buffer.from('<svg/>') });
  await expect(page.getByText('map.svg is not a photo or a video')).toBeVisible();
  await expect(page.getByRole('button', { name: 'Remove map.svg' })).toHaveCount(0);
});

test('a saved city opens with its video after the cache is cleared and the server has gone', async ({
  visit,
  demo,
}) => {
  const page = await visit('/?city=3448439');
  await attach(page, await recordClip(page));
  await addNote(page, 'Hail');
  await expect(notes(page)).not.toContainText('Pending');
  await button(page, 'Save offline').click();
  await expect(saved(page)).toHaveText([/São Paulo \d+ kB/]);
  await button(page, 'Sailor').click();
  await expect(button(page, 'Sailor')).toHaveAttribute('aria-pressed', 'true');
  await expect(saved(page)).toHaveCount(0);
  // Signing out has erased the hiker's sets.
  await button(page, 'Hiker').click();
  await expect(notes(page)).toContainText('Hail');
  await button(page, 'Save offline').click();
  await expect(button(page, 'Save again')).toBeVisible();

  await demo.stop();
  const inspector = page.getByRole('region', { name: 'Holdfast inspector' });
  await inspector.getByRole('button').click();
  await inspector.getByRole('tab', { name: 'Cache' }).click();
  await inspector.getByRole('button', { name: 'Clear cache' }).click();
  await expect(inspector).not.toContainText('/api/forecast/5809844');
  await page.goto(demo.url);
  await expect(forecast(page)).toContainText(/Seattle.*Unavailable/);

  await saved(page).getByRole('link').click();
  await expect(forecast(page)).toContainText(/São Paulo.*Cached/);
  await expect(notes(page).locator('video')).toHaveJSProperty('videoWidth', 64);
  await button(page, 'Save again').click();
  await expect(page.getByText('São Paulo was not updated')).toBeVisible();

  await button(page, 'Remove São Paulo').click();
  await expect(saved(page)).toHaveCount(0);
});
