import { demand, fields, flag, oneOrMany, optional, positive, text } from '../core/config/check.js';

export interface PluginOptions {
  /** The worker's source file, relative to Vite's root. */
  worker: string;
  /** The built worker's name. Default: `sw.js`. */
  fileName?: string;
  /** The name of a worker that the site had before, if it was another. Its visitors get this one in its place. */
  replaces?: string | string[];
  /** Adds a script to each page that registers the worker and sets `Holdfast.ready`. Default: true. */
  register?: boolean;
  /** Globs of built files not to precache, besides source maps, dotfiles and hosts' `_headers` and `_redirects`. */
  exclude?: string | string[];
  /** A larger file stops the build. Default: 5,000,000. */
  maxFileBytes?: number;
}

export interface Settings extends Required<PluginOptions> {
  replaces: string[];
  exclude: string[];
}

function checkName(name: unknown, path: string): string {
  return demand(name, path, /^(?!\.+$)[\w.-]+$/.test(text(name, path)), 'a name without a folder');
}

export function checkOptions(options: PluginOptions): Settings {
  return fields(options, 'holdfast', {
    worker: text,
    fileName: optional(checkName, 'sw.js'),
    replaces: optional(oneOrMany(checkName), []),
    register: optional(flag, true),
    exclude: optional(oneOrMany(text), []),
    maxFileBytes: optional(positive, 5e6),
  });
}

/** Every name that the worker is written under. */
export function workerNames({ fileName, replaces }: Settings): string[] {
  return [fileName, ...replaces];
}
