import type { Loaded } from '../protocol.js';

/** What a page tells the shell. `user` is its `data-user`: empty for nobody, and `undefined` if it has none. */
export interface PageReport extends Loaded {
  user?: string;
}

/** What `data-shell`, `data-ignore-no-store` and `data-offline` say. URLs are resolved against the scope. */
export interface ShellAttributes {
  pages: string[];
  offline: string | undefined;
  ignoreNoStore?: boolean;
}
