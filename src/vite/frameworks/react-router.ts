import { join } from 'node:path';
import { normalizePath, type ResolvedConfig } from 'vite';
import { HoldfastError } from '../../core/errors.js';
import { type Framework, isElsewhere, ownBase, routeOf, type Write, withSlash } from './framework.js';

/** What React Router's plugin leaves in Vite's configuration. */
interface WithContext {
  __reactRouterPluginContext?: {
    entryClientFilePath: string;
    reactRouterConfig: { basename: string; buildDirectory: string };
  };
}

/** React Router adds its manifest and the prerendered pages to the client's folder during the server's build. */
export function reactRouter(
  config: ResolvedConfig & WithContext,
  write: Write,
  { register }: { register: boolean },
): Framework | undefined {
  const context = config.__reactRouterPluginContext;
  if (!context) return undefined;
  const base = ownBase(config.base);
  const basename = withSlash(context.reactRouterConfig.basename);
  const folder = join(context.reactRouterConfig.buildDirectory, 'client');
  // An app that registers the worker itself may have given it a wider scope.
  if (register && !basename.startsWith(base)) {
    throw new HoldfastError(
      'config',
      `A worker under Vite's base, ${base}, cannot control the pages under ${basename}.`,
      "Let React Router's basename begin with base, or use the tag in place of the plugin: npx holdfast init.",
    );
  }

  function urlOf(path: string): string {
    // Prerendered files are written under the basename, while the others are only served under the base.
    if (basename !== '/' && `/${path}`.startsWith(basename)) return `/${routeOf(path, { slash: true })}`;
    const isPrerendered = /\.(html|data)$/.test(path);
    return (isPrerendered && isElsewhere(config.base) ? base : config.base) + routeOf(path, { slash: true });
  }

  const writeAll = (): Promise<void> => write(folder, [{ folder, urlOf }]);
  return {
    base,
    publicDir: config.publicDir,
    isClientEntry: (file) => file === normalizePath(context.entryClientFilePath),
    serverBuilt: writeAll,
    appBuilt: writeAll,
  };
}
