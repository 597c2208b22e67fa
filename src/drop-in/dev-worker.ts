import type { RouteOptions } from '../../sw/worker-options.js';
import { CONFIG_PARAMETER, type TagConfig } from './attributes.js';

/*
 * A dev server is slow while it compiles, and answers 500 for a typing error. Those are the very moments at which a
 * kept copy would be served. So under a dev server the tag registers a worker that keeps no page and no file.
 */

/** Where dev servers have their own endpoints, such as /@vite/client and /__nextjs_original-stack-frames. */
const DEV_ENDPOINT = /^\/(@(vite|id|fs)\/|__|_next\/|_nuxt\/)|\.hot-update\./;

export function isDevWorker(worker: ServiceWorker | null): boolean {
  const config = worker && new URL(worker.scriptURL).searchParams.get(CONFIG_PARAMETER);
  return !!config?.includes('"development":true');
}

export function devUrl(worker: string): string {
  const url = new URL(worker);
  const config: TagConfig = JSON.parse(url.searchParams.get(CONFIG_PARAMETER) ?? '');
  url.searchParams.set(CONFIG_PARAMETER, JSON.stringify({ ...config, shell: undefined, development: true }));
  return url.href;
}

/** A route as that worker has it: for what the app's code fetches, and for forms. */
export function forDevelopment(route: RouteOptions): RouteOptions {
  const isDevServers: RouteOptions['exclude'] = ({ url, request }) =>
    (request.method === 'GET' && !!request.destination) ||
    request.headers.get('Accept') === 'text/x-vite-ping' ||
    (url.origin === location.origin && DEV_ENDPOINT.test(url.pathname));
  return { ...route, exclude: [route.exclude ?? [], isDevServers].flat() };
}
