import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { ResolvedConfig } from 'vite';
import { clash } from '../clashes.js';
import type { Served } from '../list-files.js';
import { type Settings, workerNames } from '../options.js';
import { cannotRegister } from '../registration.js';
import { type Framework, routeOf, type Write } from './framework.js';

interface Builder {
  writeClient(folder: string): unknown;
  generateFallback(file: string): Promise<void>;
}

interface Adapter {
  name: string;
  adapt(builder: Builder): unknown;
}

/** What we read of `kit` in svelte.config.js, with its defaults filled in. */
interface Kit {
  adapter?: Adapter;
  appDir: string;
  outDir: string;
  files: { assets: string; serviceWorker: string };
  paths: { base: string; assets: string };
  serviceWorker: { register: boolean };
}

function refuseKitsWorker({ files, serviceWorker }: Kit, settings: Settings): void {
  const endings = ['.js', '.ts', '/index.js', '/index.ts'];
  const file = endings.map((ending) => files.serviceWorker + ending).find(existsSync);
  if (!file || !(serviceWorker.register || workerNames(settings).includes('service-worker.js'))) return;
  throw clash(
    `SvelteKit builds ${file} as a worker of its own.`,
    "Move its code to another file, give that as the plugin's worker, and add replaces: 'service-worker.js'.",
  );
}

/** adapter-static makes a single-page app's fallback only after it has copied the worker. */
function onFallback(adapter: Adapter, made: (assets: string, fallback: string) => Promise<void>): Adapter {
  let assets = '';
  return {
    ...adapter,
    adapt: (builder) =>
      adapter.adapt({
        ...builder,
        writeClient(folder) {
          assets = folder;
          return builder.writeClient(folder);
        },
        generateFallback: (file) => builder.generateFallback(file).then(() => made(assets, file)),
      }),
  };
}

/** SvelteKit builds the client and prerenders inside the server's build. Its adapter then copies the output. */
export function sveltekit(config: ResolvedConfig, write: Write, settings: Settings): Framework | undefined {
  const kit: Kit | undefined = config.plugins.find(({ name }) => name === 'vite-plugin-sveltekit-setup')?.api
    ?.options?.kit;
  if (!kit) return undefined;
  refuseKitsWorker(kit, settings);
  const base = `${kit.paths.base}/`;
  const assetsBase = kit.paths.assets ? `${kit.paths.assets}/` : base;
  const output = (path: string): string => resolve(kit.outDir, 'output', path);

  // An open page asks for version.json to learn of a deploy.
  const fileUrl = (path: string) => (path === `${kit.appDir}/version.json` ? undefined : assetsBase + path);

  function served(): Served[] {
    const routes = readFileSync(output('server/manifest.js'), 'utf8');
    // The route /about is written to about.html, and so is the route /about.html.
    const pageUrl = (path: string): string =>
      routes.includes(JSON.stringify(base + path))
        ? base + path
        : base + routeOf(path, { slash: true }).replace(/\.html$/, '');
    return [
      { folder: output('client'), urlOf: fileUrl },
      { folder: output('prerendered/pages'), urlOf: pageUrl },
      { folder: output('prerendered/dependencies'), urlOf: (path) => base + path },
      { folder: output('prerendered/data'), urlOf: (path) => base + path },
    ];
  }

  function writeWithFallback(assets: string, fallback: string): Promise<void> {
    const urlOf = (path: string) =>
      path === basename(fallback) ? base + routeOf(path, { slash: true }) : undefined;
    return write(assets, [...served(), { folder: dirname(fallback), urlOf }]);
  }

  return {
    base,
    publicDir: resolve(kit.files.assets),
    isClientEntry: (file) => file.endsWith('/kit/src/runtime/client/entry.js'),
    async serverBuilt() {
      if (settings.register && !existsSync(join(output('client'), '.vite/manifest.json')))
        throw cannotRegister('every page has csr = false, so none runs a script');
      await write(output('client'), served());
      if (kit.adapter?.name === '@sveltejs/adapter-static')
        kit.adapter = onFallback(kit.adapter, writeWithFallback);
    },
  };
}
