import { test as base, type Page } from '@playwright/test';
import type { Events, Holdfast } from '../../src/page/index.js';
import { type Site, startSite } from './site.js';

export { expect } from '@playwright/test';
export * from '../../src/testing/playwright.js';
export { bundle, root } from './bundle.js';
export { launchOptions } from './launch.js';
export { dropInPage, html, packagePage, type Site, startSite } from './site.js';

declare global {
  const hf: Holdfast;
  const ready: Promise<Holdfast>;
}

export const test = base.extend<{
  site: Site;
  /** A second origin. */
  otherSite: Site;
  /** Opens a tab on `site`, and waits until its `hf` is there. */
  open: (path?: string) => Promise<Page>;
}>({
  site: serving,
  otherSite: serving,
  open: ({ context, site }, use) =>
    use(async (path = '/') => {
      const page = await context.newPage();
      await page.goto(site.url + path);
      await page.evaluate('ready.then(() => {})');
      return page;
    }),
});

// biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
async function serving({}, use) {
  const site = await startSite();
  await use(site);
  await site.close();
}

/** A fetch by the page, with the answer as plain data. A network error rejects. */
export function fetchFrom(page: Page, url: string, init?: RequestInit) {
  return page.evaluate(
    async ([url, init]) => {
      const response = await fetch(url, init);
      return {
        status: response.status,
        headers: Object.fromEntries(response.headers),
        text: await response.text(),
      };
    },
    [url, init] as const,
  );
}

/** Starts collecting one type of event in a page. Returns the function that gives those so far. */
export async function recordEvents<Type extends keyof Events>(page: Page, type: Type) {
  const seen = await page.evaluateHandle((type) => {
    const details = [];
    hf.on(type, (detail) => details.push(detail));
    return details;
  }, type);
  return (): Promise<Events[Type][]> => seen.jsonValue();
}

/** The `code` and `message` with which a promise in the page rejects. Fails if it resolves. */
export function rejection(page: Page, expression: string): Promise<{ code: string; message: string }> {
  return page.evaluate(
    `(${expression}).then(() => { throw new Error('It resolved.'); }, ({ code, message }) => ({ code, message }))`,
  );
}
