import { once } from 'node:events';
import { chromium } from '@playwright/test';
import { launchOptions } from '../harness/index.js';

/** A browser whose storage is on disk. The usual test context is a private one, and keeps IndexedDB in memory. */
export async function launchProfile(directory: string) {
  const context = await chromium.launchPersistentContext(directory, launchOptions);
  return {
    context,
    async open(url: string) {
      const page = await context.newPage();
      await page.goto(url);
      await page.evaluate('ready.then(() => {})');
      return page;
    },
    /** SIGKILL for every process of this browser, so that none gets to flush anything. */
    async kill() {
      const session = await context.browser().newBrowserCDPSession();
      const { processInfo } = await session.send('SystemInfo.getProcessInfo');
      const closed = once(context as never, 'close');
      for (const { id } of processInfo) {
        try {
          process.kill(id, 'SIGKILL');
        } catch (error) {
          // It ended with its parent.
          if (error.code !== 'ESRCH') throw error;
        }
      }
      await closed;
    },
  };
}
