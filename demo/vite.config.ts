import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { holdfast } from 'holdfast-sw/vite';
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
  plugins: [copyDropIn, holdfast({ worker: 'worker/sw.ts', register: false, exclude: 'drop-in/**' })],
  oxc: { jsx: { runtime: 'automatic', importSource: 'preact' } },
  environments: {
    client: { build: { outDir: 'dist/client' } },
    server: {
      build: { outDir: 'dist/server', copyPublicDir: false, rolldownOptions: { input: 'server/main.ts' } },
    },
  },
});
