import { defineConfig } from '@playwright/test';
import base from '../playwright.config.js';

export default defineConfig<object, { engineName: string }>({
  ...base,
  outputDir: '../../test-results/apps',
  testMatch: '*.app.ts',
  timeout: 180_000,
  expect: { timeout: 30_000 },
  projects: [
    { name: 'chromium', use: { engineName: 'chromium' } },
    { name: 'firefox', use: { engineName: 'firefox' }, grep: /@firefox/ },
  ],
});
