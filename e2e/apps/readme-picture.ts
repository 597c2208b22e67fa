/* Retakes the README's picture: Django's admin, reloaded with its server cut off, after two forms were saved. */
import { join } from 'node:path';
import { chromium, expect } from '@playwright/test';
import { launchOptions, root } from '../harness/index.js';
import { django, logIn } from './django.js';
import { createInstallation } from './installation.js';
import { personAt } from './person.js';
import { startProxy } from './proxy.js';

const PICTURE = 'docs/images/django-offline.png';
const GROUPS = '/admin/auth/group/';

const installation = await createInstallation();
const network = await startProxy(installation.port, django.tagFor);
const browser = await chromium.launch(launchOptions);
try {
  await django.start(installation);
  const page = await browser.newPage({ viewport: { width: 1040, height: 440 } });
  // tsx wraps named functions in a helper of its own, which the code that is sent to the page then needs.
  await page.addInitScript('window.__name = (value) => value');
  const person = personAt(page, network.url);
  await logIn(person, 'ana');
  await person.visit(GROUPS, `${GROUPS}add/`);

  network.cut();
  for (const name of ['Inspectors', 'Surveyors']) {
    await person.open(`${GROUPS}add/`);
    await person.submit({ name }, '[name=_save]');
  }
  await person.open(GROUPS);
  await expect.poll(person.status, { timeout: 30_000 }).toMatch(/You are offline.*2 changes are waiting/s);
  await page.screenshot({ path: join(root, PICTURE) });
  console.log(`Wrote ${PICTURE}.`);
} finally {
  await browser.close();
  await network.close();
  await installation.remove();
}
