import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { createFilter, type Plugin, type ResolvedConfig, version } from 'vite';
import { demand, fields, flag, oneOrMany, optional, positive, refuse, text } from '../core/config/check.js';
import { INJECTED_PRECACHE } from '../link/names.js';
import { bundleWorker } from './bundle-worker.js';
import { listFiles } from './list-files.js';

export interface PluginOptions {
  /** The worker's source file, relative to Vite's root. */
  worker: string;
  /** The built worker's name. Default: `sw.js`. */
  fileName?: string;
  /** Adds a script to each page that registers the worker and sets `Holdfast.ready`. Default: true. */
  register?: boolean;
  /** Globs of built files not to precache, besides source maps, dotfiles and hosts' `_headers` and `_redirects`. */
  exclude?: string | string[];
  /** A larger file stops the build. Default: 5,000,000. */
  maxFileBytes?: number;
}

const REGISTER_ID = '/@holdfast/register.js';
const NEVER_PRECACHED = ['**/*.map', '**/*.{gz,br}', '**/.*', '**/.*/**', '_headers', '_redirects', 'CNAME'];

/** In development the worker takes over at once, stores no shell, and sees only what the app's code fetches. */
const DEV_PRELUDE = `self.${INJECTED_PRECACHE} = null;
self.addEventListener('install', () => self.skipWaiting());
self.addEventListener('fetch', (event) => event.request.destination && event.stopImmediatePropagation());
`;

const isElsewhere = (base: string): boolean => /^(https?:)?\/\//.test(base);

/** A worker has to be on the page's origin, even when the assets are on a CDN. */
function registration(base: string, fileName: string, assetsDir: string): string {
  const up = '../'.repeat(assetsDir.split('/').filter(Boolean).length);
  const url = base.startsWith('.')
    ? `new URL(/* @vite-ignore */ ${JSON.stringify(up + fileName)}, import.meta.url).href`
    : JSON.stringify((isElsewhere(base) ? '/' : base) + fileName);
  return `import { register } from 'holdfast-sw';\nglobalThis.Holdfast = { ready: register({ worker: ${url} }) };\n`;
}

/**
 * Builds the worker, gives `appShell()` the list of built files, and registers the worker in each page.
 *
 * @example
 * export default defineConfig({ plugins: [holdfast({ worker: 'src/sw.ts' })] });
 */
export function holdfast(options: PluginOptions): Plugin {
  const { worker, fileName, register, exclude, maxFileBytes } = fields(options, 'holdfast', {
    worker: text,
    fileName: optional(
      (name, path) =>
        demand<string>(name, path, /^[\w.-]+$/.test(text(name, path)), 'a name without a folder'),
      'sw.js',
    ),
    register: optional(flag, true),
    exclude: optional(oneOrMany(text), []),
    maxFileBytes: optional(positive, 5e6),
  });
  // Not a range in package.json, as npm would then refuse all of Holdfast beside an older Vite.
  if (Number.parseInt(version, 10) < 6)
    refuse('holdfast', `cannot run in Vite ${version}`, 'Use Vite 6 or later');
  let config: ResolvedConfig;
  let entry: string;

  return {
    name: 'holdfast',
    applyToEnvironment: (environment) => environment.config.consumer === 'client',
    configResolved(resolved) {
      config = resolved;
      entry = resolve(config.root, worker);
      if (!existsSync(entry))
        refuse(
          'holdfast.worker',
          `is ${entry}, which does not exist`,
          "Give the path of the worker's source",
        );
    },
    resolveId: (id) => (id === REGISTER_ID ? id : undefined),
    load: (id) =>
      id === REGISTER_ID ? registration(config.base, fileName, config.build.assetsDir) : undefined,
    transformIndexHtml: {
      order: 'pre',
      // A file rather than inline code, for pages with a Content-Security-Policy.
      handler: () =>
        register
          ? [{ tag: 'script', attrs: { type: 'module', src: REGISTER_ID }, injectTo: 'head-prepend' }]
          : [],
    },
    configureServer({ middlewares }) {
      middlewares.use((request, response, next) => {
        if (request.url?.replace(/\?.*/, '') !== config.base + fileName) return next();
        bundleWorker(entry, config).then((code) => {
          response
            .writeHead(200, { 'Content-Type': 'text/javascript', 'Cache-Control': 'no-cache' })
            .end(DEV_PRELUDE + code);
        }, next);
      });
    },
    writeBundle: {
      order: 'post',
      sequential: true,
      async handler({ dir = '' }) {
        const { base } = config;
        const files = await listFiles({
          folder: dir,
          // With the assets on a CDN, the pages are still the site's own.
          baseOf: (path) =>
            base.startsWith('.') || (isElsewhere(base) && path.endsWith('.html')) ? '' : base,
          includes: createFilter(undefined, [...NEVER_PRECACHED, fileName, ...exclude], { resolve: false }),
          maxFileBytes,
        });
        const code = await bundleWorker(entry, config);
        await writeFile(
          join(dir, fileName),
          `'use strict';self.${INJECTED_PRECACHE}=${JSON.stringify(files)};\n${code}`,
        );
      },
    },
  };
}
