import type { AdapterRequest } from '../../src/core/adapter.js';
import type { RouterProtocol, RouterRead, RouterSituation } from '../../src/core/router-protocol.js';

const DATA_PATH = /(?:\/|(\.html))__data\.json$/;
const NO_SERVER = { status: 503, message: 'The server cannot be reached.' };

const dataOf = (nodes: object[]): Response =>
  new Response(JSON.stringify({ type: 'data', nodes }), { headers: { 'Content-Type': 'application/json' } });

function offlineData({ isShown, hasMoved, html }: RouterSituation): Response | undefined {
  // The router would open the address that it is at, which loads nothing if that has a fragment.
  if (hasMoved) return undefined;
  // No error page lies above the root layout, so its error makes the router load the address as a whole page.
  // A preload, which looks the same from here, only forgets the answer.
  if (!isShown) return dataOf([{ type: 'error', status: NO_SERVER.status, error: NO_SERVER }]);
  // With no nodes, each keeps the data that it has. With `ssr = false`, a page that has just opened has none.
  return html === undefined || html.includes('node_ids: [') ? dataOf([]) : undefined;
}

/** The page's own address, from that of its data. */
function pageOf({ origin, pathname, search }: URL): string {
  const parameters = search.slice(1).split('&');
  const path = pathname.replace(DATA_PATH, '$1');
  const hasSlash = !path || parameters.includes('x-sveltekit-trailing-slash=1');
  const query = parameters.filter((pair) => !pair.startsWith('x-sveltekit-')).join('&');
  return `${origin}${path}${hasSlash ? '/' : ''}${query && `?${query}`}`;
}

function read({ url: address, headers }: AdapterRequest): RouterRead | undefined {
  const url = new URL(address);
  if (DATA_PATH.test(url.pathname) && url.searchParams.has('x-sveltekit-invalidated'))
    return { page: pageOf(url), offline: offlineData };
  // The router asks for this before it shows an error, as when a `load` in the browser has found no network.
  if (url.pathname.endsWith('/_app/version.json')) return {};

  const path = headers.get('x-sveltekit-pathname');
  if (!path?.startsWith('/')) return undefined;
  // A remote query that waits keeps its value, where one that fails would take its part of the page down.
  return {
    page: url.origin + path + (headers.get('x-sveltekit-search') ?? ''),
    offline: ({ isShown }) => (isShown ? 'wait' : undefined),
  };
}

/** What SvelteKit's router fetches: the data of `load` functions, remote queries, and the build's version. */
export const sveltekitRouter: RouterProtocol = {
  urls: [{ pathname: '*__data.json' }, { pathname: '*/_app/version.json' }, { pathname: '*/_app/remote/*' }],
  read,
};
