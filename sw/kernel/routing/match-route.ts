import { compilePatterns } from '../../../src/core/pattern.js';
import { BYPASS } from '../../../src/link/protocol.js';
import type { Route } from '../options.js';

/** Requests that are left alone, whatever the routes say. */
export function isOffLimits(request: Request): boolean {
  return (
    !request.url.startsWith('http') ||
    request.url.endsWith(BYPASS) ||
    // In Chromium, a response that never ends keeps a new version of the worker from taking over.
    (request.method === 'GET' && request.headers.get('Accept') === 'text/event-stream') ||
    // XMLHttpRequest puts its user and password in the URL, and a worker cannot send such a request on.
    (request.mode !== 'navigate' && /^https?:\/\/[^/]*@/.test(request.url)) ||
    // DevTools makes these, and fetch refuses to repeat them: https://crbug.com/823392
    (request.cache === 'only-if-cached' && request.mode !== 'same-origin')
  );
}

/** Finds the first route that matches a request. It is synchronous, as `respondWith` cannot wait. */
export function createMatcher(routes: Route[], scope: string): (request: Request) => Route | undefined {
  const compiled = routes.map((route) => ({
    route,
    matches: compilePatterns(route.match, scope),
    excludes: compilePatterns(route.exclude, scope),
  }));

  return (request) => {
    const target = { url: new URL(request.url), request };
    target.url.hash = '';
    const method = request.method.toUpperCase();
    return compiled.find(
      ({ route, matches, excludes }) =>
        (route.methods?.includes(method) ?? true) && matches(target) && !excludes(target),
    )?.route;
  };
}
