import type * as ClientEntry from '../../src/client/index.js';
import { bundle, packagePage, type Site } from '../harness/index.js';

declare global {
  const client: typeof ClientEntry;
}

const SCRIPT = '<script src="/client.js"></script>';

/** Gives pages `client`: `/` registers `/sw.js`, and `/plain` registers nothing. */
export function serveClient(site: Site) {
  site.serve('/client.js', bundle("export * from 'holdfast-sw/client'", { globalName: 'client' }));
  site.serve('/', packagePage() + SCRIPT);
  site.serve('/plain', `<!doctype html>${SCRIPT}<script>window.ready = Promise.resolve()</script>`);
}
