import type { Page } from '@playwright/test';
import { dropInPage, expect, type Site } from '../harness/index.js';

export const SAVED = 'Saved on this device';

export const form = (action: string, fields = '', attributes = '') =>
  `<form method="post" action="${action}" ${attributes}>${fields}<input name="text" value="milk"><button>Save</button></form>`;

export const wholePage = (body: string) =>
  `<!doctype html><html><title>Site</title><body>${body}</body></html>`;

export const LOGIN_FORM =
  '<h1>Log in</h1><form method="post"><input name="name"><input type="password" name="password"><button>Log in</button></form>';

/** Submits a form that is put into the page for the purpose, and waits until the next page has loaded. */
export async function submit(page: Page, html: string) {
  await page.evaluate((html) => {
    document.body.innerHTML = html;
  }, html);
  await save(page);
}

/**
 * Queues a form and closes its tab. A receipt page reloads as its write moves on, and a browser context that is
 * closed in the middle of that reload never finishes closing. So a test closes the page or waits for its last text.
 */
export async function queueForm(page: Page, html: string) {
  await submit(page, html);
  await expectHeading(page, SAVED);
  await page.close();
}

export async function save(page: Page) {
  await Promise.all([page.waitForEvent('load'), page.evaluate(() => document.forms[0].requestSubmit())]);
}

export const expectHeading = (page: Page, text: string, timeout?: number) =>
  expect(page.locator('h1')).toHaveText(text, { timeout });

export async function load(page: Page, url: string) {
  await page.goto(url);
  await page.evaluate('ready.then(() => {})');
}

export async function logIn(page: Page, site: Site, name: string) {
  await load(page, `${site.url}/login`);
  await page.fill('[name=name]', name);
  await page.fill('[name=password]', 'hunter2');
  await save(page);
  await page.evaluate('ready.then(() => {})');
}

/** A server-rendered site under the tag, whose session is an HttpOnly cookie. `saved` has "text by user". */
export function serveMembersSite(site: Site, { named = true } = {}) {
  const state = { saved: [] as string[], session: 0 };
  const userOf = ({ headers }) =>
    new RegExp(`session=(\\w+)-${state.session}`).exec(headers.cookie)?.[1] ?? '';
  const field = ({ body }, name) => new URLSearchParams(`${body}`).get(name);
  const page = (request, body) => dropInPage({ outbox: '/', ...(named && { user: userOf(request) }) }) + body;
  site.app.get('/login', (request, response) => response.send(page(request, LOGIN_FORM)));
  site.app.post('/login', (request, response) =>
    response
      .cookie('session', `${field(request, 'name')}-${state.session}`, { httpOnly: true })
      .redirect('/notes'),
  );
  site.app.use('/notes', (request, response, next) =>
    userOf(request) ? next() : response.redirect('/login?next=/notes'),
  );
  site.app.get('/notes', (request, response) => response.send(page(request, form('/notes'))));
  site.app.post('/notes', (request, response) => {
    state.saved.push(`${field(request, 'text')} by ${userOf(request)}`);
    response.redirect('/notes');
  });
  return state;
}
