import { defineConfig } from '@playwright/test';
import { launchOptions } from './harness/launch.js';

export default defineConfig({
  outputDir: '../test-results',
  forbidOnly: !!process.env.CI,
  fullyParallel: true,
  workers: 2,
  reporter: process.env.CI ? 'dot' : 'list',
  timeout: 60_000,
  expect: { timeout: 15_000 },
  use: { launchOptions },
  projects: [
    { name: 'chromium', testMatch: '**/*.spec.ts', grepInvert: /@slow/ },
    // These spend their time waiting for the product's own deadlines, so more of them fit side by side.
    { name: 'slow', testMatch: '**/*.spec.ts', grep: /@slow/ },
    { name: 'bench', testMatch: 'bench/*.bench.ts', workers: 1, timeout: 900_000 },
    { name: 'soak', testMatch: 'soak/*.soak.ts', workers: 1, timeout: 1_800_000 },
  ],
});
