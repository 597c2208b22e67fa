import type { Served } from '../list-files.js';

/** Writes the worker into `folder`, with the list of the files that are `served`. A later call writes it anew. */
export type Write = (folder: string, served: Served[]) => Promise<void>;

/** What the plugin needs to know of whatever runs Vite. */
export interface Framework {
  /** Where the worker is served from, with a last slash: a path of the site, or `./`. */
  base: string;
  /** The folder whose files are served as they are. */
  publicDir: string;
  /** The project's folder, if it is not Vite's root. */
  root?: string;
  /** Whether every page runs this module, which is then made to import the registration. */
  isClientEntry?(file: string): boolean;
  /** Vite has written the client's files into `folder`, and every other plugin is done with them. */
  clientBuilt?(folder: string): Promise<void>;
  /** Vite has written the server's files, and the framework has prerendered its pages. */
  serverBuilt?(): Promise<void>;
  /** The same, where the framework does so after all of Vite's builds. */
  appBuilt?(): Promise<void>;
}

export const isElsewhere = (base: string): boolean => /^(https?:)?\/\//.test(base);

/** A worker has to be on the page's origin, even when the assets are on a CDN. */
export const ownBase = (base: string): string => (isElsewhere(base) ? '/' : base);

export const withSlash = (path: string): string => path.replace(/\/?$/, '/');

/** A host may serve these only with their error status, which would fail the install. */
export const isErrorPage = (path: string): boolean => /^(404|500)\.html$/.test(path);

/** A framework's server knows a prerendered page by its route, and may answer 404 for the name of its file. */
export function routeOf(path: string, { slash }: { slash: boolean }): string {
  const folder = path.replace(/(^|\/)index\.html$/, '$1');
  return slash ? folder : folder.replace(/\/$/, '');
}
