import { chromium } from '@playwright/test';
import { launchOptions, stopWorker } from '../../harness/index.js';
import type { Engine, Surroundings } from './engine.js';

export async function launchChromium({ folder }: Surroundings): Promise<Engine> {
  const context = await chromium.launchPersistentContext(folder, {
    ...launchOptions,
    ignoreDefaultArgs: ['--disable-back-forward-cache'],
  });
  return {
    version: context.browser().version(),
    newTab: () => context.newPage(),
    restWorker: stopWorker,
    close: () => context.close(),
  };
}
