import { appendFile, copyFile, mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { root } from '../harness/index.js';
import { codeUnder } from '../harness/manual.js';
import { writeFiles } from '../harness/packed.js';
import { logIn, startDjango } from './django.js';
import { expect, NO_COPY, RECEIPT, testOf } from './fixtures.js';
import type { Installation } from './installation.js';

const GUIDE = 'docs/guides/server-rendered.md';
const ADD = '/admin/auth/group/add/';

async function followGuide({ folder }: Installation) {
  const [template] = codeUnder(GUIDE, 'Add the tag');
  const [, route] = codeUnder(GUIDE, 'Serve the script');
  await writeFiles(folder, { 'templates/admin/base_site.html': template });
  await appendFile(join(folder, 'office/settings.py'), "TEMPLATES[0]['DIRS'] = [BASE_DIR / 'templates']\n");
  await appendFile(join(folder, 'office/urls.py'), route);
  await mkdir(join(folder, 'public'));
  await copyFile(join(root, 'dist/holdfast.js'), join(folder, 'public/holdfast.js'));
}

// Django itself writes the tag and serves the script, so the proxy is only there to be cut.
const test = testOf({
  tagFor: () => undefined,
  start: (installation) => startDjango(installation, followGuide),
});

test("the guide's template and route take Django's admin offline, until the user logs out", async ({
  app,
  network,
  person,
}) => {
  network.serve('/holdfast.js', undefined);
  await logIn(person, 'ana');
  await person.visit(ADD);

  network.cut();
  await person.reload();
  await person.submit({ name: 'Alpha' }, '[name=_save]');
  expect(await person.screen()).toContain(RECEIPT);
  network.restore();
  await expect.poll(app.history).toEqual(['ana added Alpha']);
  // The receipt reloads itself to say so, which would interrupt the way to another page.
  await expect.poll(person.screen).toMatch(/^Sent/);

  await person.open('/admin/logout/');
  await person.tab.evaluate('Holdfast.ready.then(() => {})');
  network.cut();
  await person.open(ADD);
  expect(await person.screen()).toContain(NO_COPY);
});
