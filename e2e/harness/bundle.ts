import { fileURLToPath } from 'node:url';
import { type BuildOptions, buildSync } from 'esbuild';

export const root = fileURLToPath(new URL('../..', import.meta.url));

const bundles = new Map<string, string>();

/** A module as one classic script. It may import `holdfast-sw` and its entries (from dist), and any dev dependency. */
export function bundle(source: string, options: BuildOptions = {}): string {
  const key = JSON.stringify([source, options]);
  if (!bundles.has(key)) {
    const { outputFiles } = buildSync({
      stdin: { contents: source, resolveDir: root, loader: 'ts' },
      bundle: true,
      write: false,
      format: 'iife',
      define: { 'process.env.NODE_ENV': '"production"' },
      ...options,
    });
    bundles.set(key, outputFiles[0].text);
  }
  return bundles.get(key);
}
