import { test as base } from '../engines/fixtures.js';
import { createInstallation, type Installation } from './installation.js';
import { type Person, personAt } from './person.js';
import { type AppProxy, startProxy, type TagFor } from './proxy.js';

export { expect } from '@playwright/test';

export const RECEIPT = 'Saved on this device';
export const NO_COPY = 'This page is not available offline';

/** Other people's software, as its own tools set it up. */
export interface Software<App> {
  tagFor: TagFor;
  /** Sets it up and starts it, to be reached at `url`. Returns what the tests may ask of it. */
  start(installation: Installation, url: string): Promise<App>;
}

/** Gives each test a new installation of the software, a proxy in front of it, and a person who uses that. */
export function testOf<App>({ tagFor, start }: Software<App>) {
  return base.extend<{ installation: Installation; network: AppProxy; app: App; person: Person }>({
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async installation({}, use, info) {
      const installation = await createInstallation();
      await use(installation);
      if (info.status !== info.expectedStatus) await info.attach('server', { body: installation.log() });
      await installation.remove();
    },
    async network({ installation }, use) {
      const network = await startProxy(installation.port, tagFor);
      await use(network);
      await network.close();
    },
    app: async ({ installation, network }, use) => use(await start(installation, network.url)),
    person: async ({ app: _started, newTab, network }, use) => use(personAt(await newTab(), network.url)),
  });
}
