import type { Loaded } from '../protocol.js';

export type FontFaceReport = Record<'family' | 'style' | 'weight' | 'unicodeRange', string>;

/** What a page tells the shell. A page of an earlier version sends only `Loaded`. */
export interface PageReport extends Loaded {
  /** Its `data-user`: empty for nobody, and `undefined` if it has none. */
  user?: string;
  /** The URLs that its scripts have fetched. */
  fetched?: string[];
  /** The fonts that it has used. */
  fonts?: FontFaceReport[];
  /** Set in the first report of a page that the browser opened. */
  opened?: { redirected: boolean; fromAnotherSite: boolean; holdsToken: boolean };
  /** The report is of a frame in the page, which has no tag of its own. */
  isFrame?: boolean;
  /** In a later report, the address at which the browser opened the page. */
  openedAt?: string;
  /** Set in the first report of a page that a client-side router went to, with whether the router fetched its URL. */
  moved?: { fetched: boolean };
  /** Set if a framework's router runs the page. */
  hasRouter?: boolean;
}

/** What `data-shell`, `data-ignore-no-store` and `data-offline` say. URLs are resolved against the scope. */
export interface ShellAttributes {
  pages: string[];
  offline: string | undefined;
  ignoreNoStore?: boolean;
}
