import { spawn } from 'node:child_process';
import { readFile, rm, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { freePort } from '../engines/drivers/free-port.js';
import { bundle, expect, root, test } from '../harness/index.js';
import { codeUnder } from '../harness/manual.js';
import { scratch, writeFiles } from '../harness/packed.js';
import { makeFile } from './kit.js';
import { sha256Of } from './tus-server.js';

test('the guide, followed in an empty folder, delivers a file that was chosen offline', async ({ page }) => {
  const [tag, client, server] = codeUnder('docs/guides/uploads.md', 'Uploads that resume');
  const [folder, port] = [await scratch(), await freePort()];
  await symlink(join(root, 'node_modules'), join(folder, 'node_modules'));
  await writeFiles(folder, {
    'server.mjs': server.replace('listen(3000)', `listen(${port}, '127.0.0.1')`),
    'public/index.html': `<!doctype html>${tag}<script>${bundle(client, { globalName: 'app' })}</script>`,
    'public/holdfast.js': await readFile(join(root, 'dist/holdfast.js'), 'utf8'),
  });
  const start = () => spawn(process.execPath, ['server.mjs'], { cwd: folder, stdio: 'inherit' });
  let running = start();
  try {
    await expect(() => page.goto(`http://127.0.0.1:${port}/`)).toPass();
    const sha256 = await makeFile(page, 1e6);
    await page.evaluate('Holdfast.ready.then(() => {})');
    running.kill('SIGKILL');
    expect(await page.evaluate('app.upload(file)')).toContain('/files/tmp-hf-');
    await expect(page.getByRole('progressbar', { name: 'clip.mp4' })).toBeVisible();

    const delivery = `Holdfast.ready.then((hf) => new Promise((resolve) =>
      hf.on('write-delivered', async ({ id }) => resolve((await hf.outbox.result(id)).json()))))`;
    const delivering = page.evaluate<{ id: string }>(delivery);
    running = start();
    expect(await sha256Of(join(folder, 'files', (await delivering).id))).toBe(sha256);
  } finally {
    running.kill('SIGKILL');
    await rm(folder, { recursive: true, maxRetries: 5 });
  }
});
