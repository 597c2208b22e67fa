import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from '@playwright/test';
import { launchBrowser } from '../../bench/cache-browser.js';
import { type Engine, evaluator } from './engine.js';

/** Chromium stops a worker after 30 idle seconds. */
const IDLE_MS = 35_000;

/** Chromium as people run it: no debugger keeps a worker alive, and the back/forward cache is on. */
export async function launchBareChromium(): Promise<Engine> {
  const browser = launchBrowser();
  return {
    version: (await browser.send('Browser.getVersion')).product,
    async newTab() {
      const { targetId } = await browser.send('Target.createTarget', { url: 'about:blank', newWindow: true });
      const { send } = await browser.attach(targetId);
      const evaluate = evaluator(
        async (expression) =>
          (await send('Runtime.evaluate', { expression, awaitPromise: true })).result.value,
      );
      return {
        evaluate,
        async goto(url) {
          await send('Page.navigate', { url });
          await expect(async () => expect(await evaluate('document.readyState')).toBe('complete')).toPass();
        },
        close: () => browser.send('Target.closeTarget', { targetId }),
      };
    },
    restWorker: () => sleep(IDLE_MS),
    close: browser.close,
  };
}
