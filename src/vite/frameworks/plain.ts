import type { ResolvedConfig } from 'vite';
import { type Framework, isElsewhere, ownBase, type Write } from './framework.js';

/** Vite by itself, or under a framework that we do not know: the client's output is the site. */
export function plain({ base, publicDir }: ResolvedConfig, write: Write): Framework {
  // With the assets on a CDN, the pages are still the site's own.
  const urlOf = (path: string): string =>
    (base.startsWith('.') || (isElsewhere(base) && path.endsWith('.html')) ? './' : base) + path;
  return { base: ownBase(base), publicDir, clientBuilt: (folder) => write(folder, [{ folder, urlOf }]) };
}
