import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { defineConfig, type Plugin } from 'vite';

/** The one-tag page serves the drop-in from its own folder, which gives it a scope of its own. */
const copyDropIn: Plugin = {
  name: 'copy-drop-in',
  applyToEnvironment: ({ name }) => name === 'client',
  generateBundle() {
    const source = readFileSync(createRequire(import.meta.url).resolve('holdfast-sw/holdfast.js'));
    this.emitFile({ type: 'asset', fileName: 'drop-in/holdfast.js', source });
  },
};

export default defineConfig({
  logLevel: 'warn',
  plugins: [copyDropIn],
  oxc: { jsx: { runtime: 'automatic', importSource: 'preact' } },
  environments: {
    client: { build: { outDir: 'dist/client' } },
    worker: {
      consumer: 'client',
      build: {
        outDir: 'dist/client',
        emptyOutDir: false,
        copyPublicDir: false,
        rolldownOptions: { input: 'worker/sw.ts', output: { format: 'iife', entryFileNames: 'sw.js' } },
      },
    },
    server: {
      build: { outDir: 'dist/server', copyPublicDir: false, rolldownOptions: { input: 'server/main.ts' } },
    },
  },
});
