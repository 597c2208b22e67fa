import { createRequire } from 'node:module';
import { join, posix, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ResolvedConfig } from 'vite';
import { type Framework, isErrorPage, routeOf, type Write, withSlash } from './framework.js';

interface Nitro {
  options: { output: { publicDir: string } };
}

/** What we use of the running Nuxt. */
interface Nuxt {
  options: {
    rootDir: string;
    buildId: string;
    dir: { public: string };
    app: { baseURL: string; buildAssetsDir: string; cdnURL: string };
  };
  hook(name: 'nitro:build:public-assets', handler: (nitro: Nitro) => Promise<void>): void;
}

/** Nuxt runs Vite once for the client and once for the server, with the same plugin. */
const hooked = new WeakSet<Nuxt>();

async function runningNuxt({ root, plugins }: ResolvedConfig): Promise<Nuxt | null> {
  if (!plugins.some(({ name }) => name.startsWith('nuxt:'))) return null;
  try {
    const kit = createRequire(join(root, 'package.json')).resolve('nuxt/kit');
    return (await import(/* @vite-ignore */ pathToFileURL(kit).href)).tryUseNuxt();
  } catch {
    // Nuxt UI brings plugins with such names to plain Vue apps too.
    return null;
  }
}

/** Nitro prerenders after Vite has finished, and then records each public file in its server. We write between the two. */
export async function nuxt(config: ResolvedConfig, write: Write): Promise<Framework | undefined> {
  const app = await runningNuxt(config);
  if (!app) return undefined;
  const { rootDir, dir, buildId, app: urls } = app.options;
  const base = withSlash(urls.baseURL);
  const assetsBase = urls.cdnURL ? withSlash(urls.cdnURL) : base;

  function urlOf(path: string): string | undefined {
    // An open page asks for this file to learn of a deploy.
    const isLatest = `/${path}` === posix.join('/', urls.buildAssetsDir, 'builds/latest.json');
    if (isLatest || isErrorPage(path)) return undefined;
    if (path.endsWith('.html')) return base + routeOf(path, { slash: false });
    return assetsBase + path + (path.endsWith('_payload.json') ? `?${buildId}` : '');
  }

  if (!hooked.has(app)) {
    hooked.add(app);
    app.hook('nitro:build:public-assets', ({ options }) => {
      const folder = options.output.publicDir;
      return write(folder, [{ folder, urlOf }]);
    });
  }
  return {
    base,
    root: rootDir,
    publicDir: resolve(rootDir, dir.public),
    isClientEntry: (file) => /\/nuxt[\w-]*\/dist\/app\/entry\.js$/.test(file),
  };
}
