import { test as base } from '../harness/index.js';
import { launchChromium } from './drivers/chromium.js';
import type { Engine, Tab } from './drivers/engine.js';
import { launchFirefox } from './drivers/firefox.js';
import { launchWebKitGtk } from './drivers/webkitgtk.js';
import { withEngine } from './drivers/with-engine.js';

export const ENGINES = { webkitgtk: launchWebKitGtk, firefox: launchFirefox, chromium: launchChromium };

/** The harness's `site` and `open`, in the project's engine. Tests share a browser; each has an origin of its own. */
export const test = base.extend<
  { newTab: () => Promise<Tab>; open: (path?: string) => Promise<Tab> },
  { engineName: keyof typeof ENGINES; engine: Engine }
>({
  engineName: ['chromium', { option: true, scope: 'worker' }],
  engine: [
    ({ engineName }, use) => withEngine(ENGINES[engineName], use),
    { scope: 'worker', timeout: 120_000 },
  ],
  newTab: async ({ engine }, use) => {
    const tabs: Tab[] = [];
    await use(async () => {
      tabs.push(await engine.newTab());
      return tabs.at(-1);
    });
    for (const tab of tabs) await tab.close();
  },
  open: ({ newTab, site }, use) => use(async (path = '/') => load(await newTab(), site.url + path)),
});

/** Loads a page, and waits until its `hf` is there. */
export async function load(tab: Tab, url: string) {
  await tab.goto(url);
  await tab.evaluate('ready.then(() => {})');
  return tab;
}
