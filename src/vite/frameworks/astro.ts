import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Plugin, ResolvedConfig } from 'vite';
import { HoldfastError } from '../../core/errors.js';
import type { Settings } from '../options.js';
import { REGISTER_ID } from '../registration.js';
import { type Framework, isErrorPage, routeOf, type Write, withSlash } from './framework.js';

/** What we read of astro.config.js, with its defaults filled in. */
interface AstroConfig {
  base: string;
  publicDir: URL;
  trailingSlash: 'always' | 'never' | 'ignore';
  build: { assets: string; assetsPrefix?: string | Record<string, string> };
}

interface Setup {
  updateConfig(changes: { vite: { plugins: Plugin[] } }): void;
  injectScript(stage: 'page', code: string): void;
}

export interface Astro {
  /** With these, the plugin is an Astro integration as well. */
  hooks: object;
  /** What the integration has learnt, if Astro runs this Vite. */
  framework(config: ResolvedConfig): Framework | undefined;
}

function urlOf(path: string, { base, trailingSlash, build }: AstroConfig): string | undefined {
  if (isErrorPage(path)) return undefined;
  const { assets, assetsPrefix: prefixes } = build;
  const prefix =
    typeof prefixes === 'object' ? (prefixes[extname(path).slice(1)] ?? prefixes.fallback) : prefixes;
  if (prefix && path.startsWith(`${assets}/`)) return withSlash(prefix) + path;
  return withSlash(base) + routeOf(path, { slash: trailingSlash !== 'never' });
}

/** Astro's pages share no script, and are written after Vite has finished. Only an integration can reach them. */
export function createAstro(plugin: Plugin, write: Write, { register }: Settings): Astro {
  let astro: AstroConfig | undefined;

  return {
    hooks: {
      'astro:config:setup'({ updateConfig, injectScript }: Setup) {
        updateConfig({ vite: { plugins: [plugin] } });
        if (register) injectScript('page', `import '${REGISTER_ID}';`);
      },
      'astro:config:done'({ config }: { config: AstroConfig }) {
        astro = config;
      },
      'astro:build:done'({ dir }: { dir: URL }) {
        const folder = fileURLToPath(dir);
        return write(folder, [{ folder, urlOf: (path) => astro && urlOf(path, astro) }]);
      },
    },
    framework({ plugins }) {
      if (astro) return { base: withSlash(astro.base), publicDir: fileURLToPath(astro.publicDir) };
      if (!plugins.some(({ name }) => name === 'astro:build')) return undefined;
      throw new HoldfastError(
        'config',
        "As one of vite.plugins, holdfast() cannot reach Astro's pages.",
        'Move it to integrations in your Astro configuration.',
      );
    },
  };
}
