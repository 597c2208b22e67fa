import { defineConfig } from '@playwright/test';
import base from '../playwright.config.js';
import { ENGINES } from './fixtures.js';

export default defineConfig<object, { engineName: string }>({
  ...base,
  outputDir: '../../test-results/engines',
  testMatch: '*.engine.ts',
  timeout: 120_000,
  expect: { timeout: 30_000 },
  projects: Object.keys(ENGINES).map((name) => ({ name, use: { engineName: name } })),
});
