import { dropInPage, expect, html, rejection } from '../harness/index.js';
import { test } from './fixtures.js';

/** Serves a page that takes no string for a script's URL, and allows only these policies. */
function serveStrict(site, policies: string, page: string) {
  site.serve('/', undefined);
  site.app.get('/', (_request, response) =>
    response
      .set('Content-Security-Policy', `require-trusted-types-for 'script'; trusted-types ${policies}`)
      .send(page),
  );
}

const controller = (tab) => tab.evaluate('navigator.serviceWorker.controller.scriptURL');

test('register takes a TrustedScriptURL', async ({ site, open }) => {
  site.worker({});
  const worker = `self.trustedTypes?.createPolicy('app', { createScriptURL: (url) => url }).createScriptURL('sw.js') ?? 'sw.js'`;
  serveStrict(
    site,
    'app',
    html('<script src="/page-entry.js"></script>', `PageEntry.register({ worker: ${worker} })`),
  );

  expect(await controller(await open())).toBe(`${site.url}/sw.js`);
});

test('the tag works where the policy holdfast is allowed', async ({ site, open }) => {
  serveStrict(site, 'app holdfast', dropInPage({ cache: '/api/' }));

  expect(await controller(await open())).toContain('/holdfast.js');
});

test('where it is not, the error says to allow it', async ({ site, newTab }) => {
  serveStrict(site, 'app', dropInPage({ cache: '/api/' }));
  const tab = await newTab();
  await tab.goto(site.url);

  if (await tab.evaluate('!self.trustedTypes')) await tab.evaluate('ready.then(() => {})');
  else expect((await rejection(tab, 'ready')).message).toContain('Add holdfast to the trusted-types');
});
