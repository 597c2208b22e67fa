/** The name of a database, channel or lock. Two apps on one origin have two scopes, so they share none. */
export function scoped(scope: string, part: string): string {
  return `holdfast:${part}:${new URL(scope).pathname}`;
}

/** The worker's global in which the Vite plugin leaves the list of built files. */
export const INJECTED_PRECACHE = '__HOLDFAST_PRECACHE';

/** Where in the scope the worker shows what became of a queued form. */
export const RECEIPT_PATH = 'holdfast-saved';
