import type { Page } from '@playwright/test';
import type { RequestHandler } from 'express';
import { expect, type Site } from '../harness/index.js';

const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; require-trusted-types-for 'script'; trusted-types default";

interface App {
  tag?: string;
  body?: string;
  lang?: string;
  css?: string;
}

/**
 * An app with the drop-in's tag, under a policy that allows no inline style and no markup from strings. `violations`
 * lists what broke it.
 */
export function serveApp(site: Site, { tag = 'data-status', body = '', lang = 'en', css = '' }: App = {}) {
  site.serve('/', undefined);
  site.serve('/app.css', css);
  site.serve(
    '/before.js',
    `window.violations = [];
    addEventListener('securitypolicyviolation', ({ violatedDirective, blockedURI }) => {
      if (!blockedURI.endsWith('favicon.ico')) violations.push(violatedDirective);
    });
    trustedTypes.createPolicy('default', { createScriptURL: (url) => url, createScript: (code) => code });`,
  );
  site.serve('/after.js', 'window.ready = Holdfast.ready.then((hf) => (window.hf = hf));');
  site.app.get('/', (_request, response) => {
    response
      .set('Content-Security-Policy', POLICY)
      .send(`<!doctype html><html lang="${lang}"><meta charset="utf-8">
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark"><title>App</title>
<link rel="stylesheet" href="/app.css"><script src="/before.js"></script>
<script src="/holdfast.js" data-outbox="/api/" ${tag}></script><script src="/after.js"></script>
<main><h1>App</h1><button id="save">Save</button>${body}</main>`);
  });
}

/** A server that refuses every write until `accept` is called. */
export function refuseWrites(site: Site, refuse: RequestHandler) {
  let accepting = false;
  site.app.use('/api', (request, response, next) =>
    accepting ? response.sendStatus(201) : refuse(request, response, next),
  );
  return () => {
    accepting = true;
  };
}

/** Makes writes while the site is cut, each with the body that an expression gives, and then lets them be replayed. */
export async function replay(site: Site, page: Page, ...bodies: string[]) {
  await queue(site, page, ...bodies);
  site.restore();
  await page.evaluate(() => hf.outbox.flush());
}

/** Leaves the site cut. */
export async function queue(site: Site, page: Page, ...bodies: string[]) {
  site.cut();
  for (const body of bodies) {
    const sending = `fetch('/api/' + crypto.randomUUID(), { method: 'POST', body: ${body} })`;
    expect(await page.evaluate(`${sending}.then(({ status }) => status)`)).toBe(202);
  }
}

export const form = (fields: Record<string, string>) => `new URLSearchParams(${JSON.stringify(fields)})`;

export const element = (page: Page) => page.locator('holdfast-status');
export const summary = (page: Page) => element(page).getByRole('status');
export const changes = (page: Page) => element(page).locator('[part=change]');
export const button = (page: Page, name: string) => element(page).getByRole('button', { name, exact: true });

/** All of the shadow tree, with its attributes and what is folded away. */
export const markup = (page: Page) => element(page).evaluate(({ shadowRoot }) => shadowRoot.innerHTML);
