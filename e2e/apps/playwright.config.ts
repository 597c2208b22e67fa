import { defineConfig } from '@playwright/test';
import base from '../playwright.config.js';

/** Each of these tests builds an app of its own or starts a dev server, so they have a command of their own. */
const SETUPS = '{vite-plugin,development}.app.ts';

export default defineConfig<object, { engineName: string }>({
  ...base,
  outputDir: '../../test-results/apps',
  testMatch: '*.app.ts',
  timeout: 180_000,
  expect: { timeout: 30_000 },
  projects: [
    { name: 'chromium', use: { engineName: 'chromium' }, testIgnore: SETUPS },
    { name: 'firefox', use: { engineName: 'firefox' }, grep: /@firefox/ },
    { name: 'setups', use: { engineName: 'chromium' }, testMatch: SETUPS },
  ],
});
