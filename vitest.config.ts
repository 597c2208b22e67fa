import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: { include: ['{src,sw,demo}/**/*.test.ts'], testTimeout: 60_000 },
});
