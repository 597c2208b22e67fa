import type { Page } from '@playwright/test';
import { bundle, type Site } from '../harness/index.js';

const POLICY =
  "default-src 'none'; script-src 'self'; connect-src 'self'; require-trusted-types-for 'script'";

/** An app under a policy that allows no style at all, and no markup from strings. `violations` lists what broke it. */
export function serveApp(site: Site) {
  site.serve('/', undefined);
  site.app.get('/', (_request, response) => {
    response
      .set('Content-Security-Policy', POLICY)
      .send(`<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark"><title>App</title>
<main><h1>App</h1><div id="place"></div></main><script src="/app.js"></script>`);
  });
  site.serve(
    '/app.js',
    bundle(`import { register } from 'holdfast-sw';
      import * as devtools from 'holdfast-sw/devtools';
      Object.assign(window, devtools, { violations: [] });
      addEventListener('securitypolicyviolation', ({ violatedDirective, blockedURI }) => {
        if (!blockedURI.endsWith('favicon.ico')) violations.push(violatedDirective);
      });
      trustedTypes.createPolicy('default', { createScriptURL: (url) => url, createScript: (code) => code });
      window.ready = register({ worker: '/sw.js' }).then((hf) => (window.hf = hf));`),
  );
}

/** Mounts the inspector in the page's own flow, and waits until the worker reports requests to it. */
export async function mount(page: Page, options = '{ container: document.getElementById("place") }') {
  await page.evaluate(`window.inspector = mountInspector(hf, ${options}), hf.metrics()`);
  return page.getByRole('region', { name: 'Holdfast inspector' });
}

export const showTab = (page: Page, name: string) => page.getByRole('tab', { name }).click();

export const rowsOf = (page: Page, hasText: string | RegExp = '') =>
  page.locator('.rows > li').filter({ hasText });
