import AxeBuilder from '@axe-core/playwright';
import { expect } from '../harness/index.js';
import { button, changes, element, serveApp } from '../status/kit.js';
import { holdFrom, makeFile, test, upload, uploadRoutes } from './kit.js';
import { sha256Of } from './tus-server.js';

const tag = `data-status data-config='${JSON.stringify({ routes: uploadRoutes({ waitMs: 0 }) })}'`;
const named = { headers: { 'Content-Disposition': 'attachment; filename="<b>bridge.mp4"' } };

test('the element shows how far an upload is, in every tab, until it is delivered', async ({
  site,
  tus,
  open,
}) => {
  serveApp(site, { tag });
  const page = await open();
  const hold = holdFrom(tus, 1);
  await makeFile(page, 1e6);
  await upload(page, named);
  await hold.reached();

  for (const tab of [page, await open()]) {
    const bar = element(tab).getByRole('progressbar', { name: '<b>bridge.mp4' });
    await expect(bar).toHaveAttribute('value', '262144');
    await expect(element(tab).locator('[part=upload]')).toHaveText('<b>bridge.mp426%');
  }
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
  hold.release();
  await expect(element(page).getByRole('progressbar')).toHaveCount(0);
  expect(await page.evaluate('violations')).toEqual([]);
});

test('a failed upload says why, and its file is read only to be downloaded', async ({ site, tus, open }) => {
  serveApp(site, { tag });
  const page = await open();
  await page.evaluate(`window.reads = 0; {
    const { body } = hf.outbox;
    hf.outbox.body = (id) => (reads++, body(id));
  }`);
  tus.gate = (_request, response) => response.writeHead(404).end('No such page');
  const sha256 = await makeFile(page, 9e6);
  await upload(page, named);
  await expect(changes(page)).toContainText('The site is not set up to take this file.');
  await expect(changes(page)).toContainText('No such page');
  expect(await page.evaluate('reads')).toBe(0);

  const downloading = page.waitForEvent('download');
  await button(page, 'Download <b>bridge.mp4').click();
  expect(await sha256Of(await (await downloading).path())).toBe(sha256);
});
