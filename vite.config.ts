import { isAbsolute } from 'node:path';
import { defineConfig, type UserConfig } from 'vite';
import manifest from './package.json' with { type: 'json' };

/** workbox-core reads this as it loads. It is bundled with the value filled in, so that no user has to define it. */
const define = { 'process.env.NODE_ENV': '"production"' };

const library: UserConfig = {
  define,
  build: {
    target: 'es2022',
    minify: false,
    emptyOutDir: false,
    lib: {
      formats: ['es'],
      entry: {
        page: 'src/page/index.ts',
        sw: 'sw/index.ts',
        core: 'src/core/index.ts',
        devtools: 'src/devtools/index.ts',
        status: 'src/status/index.ts',
        global: 'src/global/index.ts',
        client: 'src/client/index.ts',
        testing: 'src/testing/index.ts',
        vite: 'src/vite/index.ts',
        cli: 'src/cli/main.ts',
        playwright: 'src/testing/playwright.ts',
      },
    },
    rolldownOptions: {
      external: (id) => !/^(\.|\0|workbox-core)/.test(id) && !isAbsolute(id),
      // Either default leaves bare imports behind, of which users' bundlers warn.
      optimization: { inlineConst: false },
      treeshake: { moduleSideEffects: false },
      output: {
        // One file for each module lets an app's bundler leave out what the app does not import.
        preserveModules: true,
        preserveModulesRoot: '.',
        // npm never packs a folder called node_modules.
        entryFileNames: ({ name }) => `${name.replace(/^.*node_modules\//, 'vendor/')}.js`,
      },
    },
  },
};

const dropIn: UserConfig = {
  define: { ...define, HOLDFAST_VERSION: JSON.stringify(manifest.version) },
  build: {
    target: 'es2022',
    emptyOutDir: true,
    // After the bundler's own minifier, terser finds another 1.5%.
    minify: 'terser',
    terserOptions: { ecma: 2020, compress: { passes: 3 } },
    lib: { formats: ['iife'], name: 'Holdfast', entry: 'src/drop-in/main.ts', fileName: () => 'holdfast.js' },
    rolldownOptions: {
      checks: { pluginTimings: false },
      output: {
        minify: true,
        comments: false,
        postBanner: '/*! holdfast-sw (MIT), with comlink (Apache-2.0), idb (ISC) and workbox-core (MIT) */',
      },
    },
  },
};

export default defineConfig(({ mode }) => ({ logLevel: 'warn', ...(mode === 'drop-in' ? dropIn : library) }));
