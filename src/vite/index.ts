import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Plugin, type ResolvedConfig, version } from 'vite';
import { refuse } from '../core/config/check.js';
import { bundleWorker } from './bundle-worker.js';
import { refuseOtherWorkerIn, refusePwaPlugin } from './clashes.js';
import { createAstro } from './frameworks/astro.js';
import type { Framework, Write } from './frameworks/framework.js';
import { nuxt } from './frameworks/nuxt.js';
import { plain } from './frameworks/plain.js';
import { reactRouter } from './frameworks/react-router.js';
import { sveltekit } from './frameworks/sveltekit.js';
import { checkOptions, type PluginOptions, workerNames } from './options.js';
import { cannotRegister, REGISTER_ID, registration } from './registration.js';
import { DEV_PRELUDE, writeWorker } from './write-worker.js';

export type { PluginOptions };

function findSource(worker: string, ...roots: string[]): string {
  const files = roots.map((root) => resolve(root, worker));
  return (
    files.find(existsSync) ??
    refuse('holdfast.worker', `is ${files[0]}, which does not exist`, "Give the path of the worker's source")
  );
}

/**
 * Builds the worker, gives `appShell()` the list of built files, and registers the worker in each page. It is a Vite
 * plugin, also in SvelteKit, React Router and Nuxt. In Astro it goes in `integrations`.
 *
 * @example
 * export default defineConfig({ plugins: [holdfast({ worker: 'src/sw.ts' })] });
 */
export function holdfast(options: PluginOptions): Plugin & { hooks: Record<never, never> } {
  const settings = checkOptions(options);
  // Not a range in package.json, as npm would then refuse all of Holdfast beside an older Vite.
  if (Number.parseInt(version, 10) < 6)
    refuse('holdfast', `cannot run in Vite ${version}`, 'Use Vite 6 or later');

  let config: ResolvedConfig;
  let framework: Framework;
  let source: string;
  /** Set from the writing of the client's files until its build closes, which a failed build does too. */
  let clientFolder: string | undefined;

  const write: Write = async (folder, served) =>
    writeWorker(await bundleWorker(source, config), { folder, served }, settings);

  const plugin: Plugin = {
    name: 'holdfast',
    // Found only as a page loads, the package would make the dev server reload that page.
    config: () => (settings.register ? { optimizeDeps: { include: ['holdfast-sw'] } } : undefined),
    async configResolved(resolved) {
      // Where one plugin serves both builds, the worker is made with the client's settings.
      if (config && resolved.build.ssr) return;
      config = resolved;
      framework =
        astro.framework(config) ??
        sveltekit(config, write, settings) ??
        reactRouter(config, write, settings) ??
        (await nuxt(config, write)) ??
        plain(config, write);
      source = findSource(settings.worker, config.root, framework.root ?? config.root);
      if (framework.publicDir) refuseOtherWorkerIn(framework.publicDir, settings);
    },
    buildStart: () => refusePwaPlugin(config, framework.base),

    resolveId: (id) => (id === REGISTER_ID ? id : undefined),
    load: (id) =>
      id === REGISTER_ID ? registration(framework.base, config.build.assetsDir, settings) : undefined,
    transform(code, id) {
      const isClient = this.environment.config.consumer === 'client';
      if (!(settings.register && isClient && framework.isClientEntry?.(id.replace(/\?.*/, '')))) return;
      // An import runs first wherever it stands, and at the end it moves no line of the source map.
      return { code: `${code}\nimport '${REGISTER_ID}';`, map: null };
    },
    transformIndexHtml: {
      order: 'pre',
      // A file rather than inline code, for pages with a Content-Security-Policy.
      handler: () =>
        settings.register
          ? [{ tag: 'script', attrs: { type: 'module', src: REGISTER_ID }, injectTo: 'head-prepend' }]
          : [],
    },
    generateBundle() {
      const isClient = this.environment.config.consumer === 'client';
      if (settings.register && isClient && ![...this.getModuleIds()].includes(REGISTER_ID))
        throw cannotRegister('this build has no HTML page, and no entry of a framework that it knows');
    },

    configureServer({ middlewares }) {
      middlewares.use((request, response, next) => {
        const path = request.originalUrl?.replace(/\?.*/, '');
        if (!workerNames(settings).some((name) => path === framework.base + name)) return next();
        bundleWorker(source, config).then((code) => {
          response
            .writeHead(200, { 'Content-Type': 'text/javascript', 'Cache-Control': 'no-cache' })
            .end(DEV_PRELUDE + code);
        }, next);
      });
    },

    writeBundle: {
      order: 'post',
      sequential: true,
      async handler({ dir }) {
        if (this.environment.config.consumer === 'client') clientFolder = dir;
        else await framework.serverBuilt?.();
      },
    },
    closeBundle: {
      order: 'post',
      sequential: true,
      async handler() {
        const folder = clientFolder;
        if (folder === undefined || this.environment.config.consumer !== 'client') return;
        clientFolder = undefined;
        await framework.clientBuilt?.(folder);
      },
    },
    buildApp: {
      order: 'post',
      async handler({ environments }) {
        if (environments.client?.isBuilt) await framework.appBuilt?.();
      },
    },
  };

  const astro = createAstro(plugin, write, settings);
  return { ...plugin, hooks: astro.hooks };
}
