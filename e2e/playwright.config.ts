import { defineConfig } from '@playwright/test';
import { launchOptions } from './harness/launch.js';

/** These have a command of their own, which keeps `npm test` under ten minutes. */
const EXTRA = [
  '**/e2e/{adapters,lifecycle,limits,saved,status,uploads,worker}/*.spec.ts',
  '**/e2e/cache/!(http|invalidation|strategies).spec.ts',
  '**/e2e/outbox/{adapters,conflicts,csrf,extensions,receipt-page,updates}.spec.ts',
  '**/e2e/{cli,client,compat,demo,devtools,docs,package}/*.spec.ts',
];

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
    { name: 'chromium', testMatch: '**/*.spec.ts', testIgnore: EXTRA, grepInvert: /@slow/ },
    { name: 'extra', testMatch: EXTRA, grepInvert: /@slow/ },
    // These spend their time waiting for the product's own deadlines, so more of them fit side by side.
    { name: 'slow', testMatch: '**/*.spec.ts', grep: /@slow/ },
    { name: 'bench', testMatch: 'bench/*.bench.ts', workers: 1, timeout: 900_000 },
    { name: 'soak', testMatch: 'soak/*.soak.ts', workers: 1, timeout: 1_800_000 },
  ],
});
