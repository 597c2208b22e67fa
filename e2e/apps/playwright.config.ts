import { defineConfig } from '@playwright/test';
import base from '../playwright.config.js';

const FRAMEWORKS = '{next,sveltekit,nuxt,astro,react-router}.app.ts';
/** Each of these tests builds an app of its own or starts a dev server, so they have a command of their own. */
const SETUPS = '{vite-plugin,development}.app.ts';

export default defineConfig<object, { engineName: string }>({
  ...base,
  outputDir: '../../test-results/apps',
  testMatch: '*.app.ts',
  timeout: 180_000,
  expect: { timeout: 30_000 },
  projects: [
    { name: 'chromium', use: { engineName: 'chromium' }, testIgnore: [FRAMEWORKS, SETUPS] },
    { name: 'firefox', use: { engineName: 'firefox' }, testIgnore: [FRAMEWORKS, SETUPS], grep: /@firefox/ },
    { name: 'frameworks-chromium', use: { engineName: 'chromium' }, testMatch: FRAMEWORKS },
    { name: 'frameworks-firefox', use: { engineName: 'firefox' }, testMatch: FRAMEWORKS, grep: /@firefox/ },
    { name: 'setups', use: { engineName: 'chromium' }, testMatch: SETUPS },
  ],
});
