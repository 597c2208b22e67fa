import type { Pattern } from '../../../src/core/pattern.js';
import type { Part } from '../feature.js';
import type { Route } from '../options.js';

/*
 * A request that reaches a stopped worker waits for it to start, even if the worker then leaves it alone. Static routes
 * (https://w3c.github.io/ServiceWorker/#register-router-method) let the browser send such a request by itself. The
 * first rule that matches counts. Each of ours errs towards the worker, which still decides by the real patterns.
 *
 * In Chromium an open tab keeps its rules when a new version takes over, so they can skip a route that it adds. With
 * `when-stopped`, a running worker sees every request, and so such a route works for as long as the worker runs.
 */

type UrlParts = Partial<Record<'protocol' | 'hostname' | 'port' | 'pathname', string>>;

interface Condition {
  urlPattern?: object;
  requestMethod?: string;
  requestMode?: RequestMode;
  requestDestination?: RequestDestination;
  runningStatus?: 'running';
  not?: Condition;
}

export interface Rule {
  condition: Condition;
  source: 'fetch-event' | 'network';
}

declare const URLPattern: new (parts: UrlParts) => { hasRegExpGroups: boolean; hash: string };

const LOGIN_PATHS = ['*login*', '*logout*', '*sign*'];

/** A condition that every URL which the pattern matches meets too. */
function conditionFor(pattern: Pattern, scope: string): Condition {
  if (typeof pattern !== 'string') {
    // Routes match without the fragment, and a rule may have no regular expression.
    const fits = pattern instanceof URLPattern && !pattern.hasRegExpGroups && pattern.hash === '*';
    return { urlPattern: fits ? pattern : new URLPattern({}) };
  }
  const { protocol, hostname, port, pathname } = new URL(pattern, scope);
  const origin = /^[\w.-]+$/.test(hostname) && { protocol: protocol.slice(0, -1), hostname, port };
  // The path is cut at the first character that URLPattern gives a meaning to, or might spell in another way.
  return { urlPattern: new URLPattern({ ...origin, pathname: `${/^[\w/.~-]*/.exec(pathname)?.[0]}*` }) };
}

export function staticRulesFor(routes: Route[], parts: Part[], scope: string): Rule[] {
  const everything: Condition = { urlPattern: new URLPattern({}) };
  const toWorker = (conditions: Condition[]): Rule[] =>
    conditions.map((condition) => ({ condition, source: 'fetch-event' }));
  const toNetwork = (condition: Condition): Rule => ({ condition, source: 'network' });
  const matching = (patterns: Pattern[]): Condition[] =>
    patterns.map((pattern) => conditionFor(pattern, scope));
  const takesGet = ({ methods }: Route): boolean => methods?.includes('GET') ?? true;

  function answeredBy({ respond, ownPage, respondsTo }: Part): Condition[] {
    if (!respondsTo) return respond || ownPage ? [everything] : [];
    const { patterns = [], methods = ['GET'], destinations = [] } = respondsTo;
    const byUrl = matching(patterns).flatMap((url) =>
      methods.map((requestMethod) => ({ ...url, requestMethod })),
    );
    const byDestination: Condition[] =
      destinations === 'all'
        ? [{ not: { requestDestination: '' } }]
        : destinations.map((requestDestination) => ({ requestDestination }));
    return [...byUrl, ...byDestination];
  }

  return [
    // A new page may be another user's, so the worker sees every navigation.
    ...toWorker([{ requestMode: 'navigate' }, ...parts.flatMap(answeredBy)]),
    ...toWorker(matching(routes.filter(takesGet).flatMap(({ match }) => match))),
    // A route's rules name no method but GET, as `fetch` leaves one such as "patch" in the case that it was given in.
    toNetwork({ requestMethod: 'GET' }),
    // After a login or a logout by script, the last user's copies must not be served.
    ...toWorker(
      LOGIN_PATHS.map((pathname) => ({ urlPattern: new URLPattern({ pathname }), requestMode: 'cors' })),
    ),
    ...toWorker(matching(routes.filter((route) => !takesGet(route)).flatMap(({ match }) => match))),
    // A read that follows any write must not be merged with one from before it. A stopped worker has none in flight,
    // and no page waits for a beacon, which is `no-cors`.
    toNetwork({ requestMode: 'no-cors' }),
    ...toWorker(parts.some((part) => part.unroutedWrite) ? [{ runningStatus: 'running' }] : []),
    toNetwork(everything),
  ];
}

/** If the browser lacks the API or refuses a rule, it takes none of them, and every request reaches the worker. */
export async function addStaticRoutes(
  event: ExtendableEvent & { addRoutes?(rules: Rule[]): Promise<void> },
  routes: Route[],
  parts: Part[],
  scope: string,
  mode: true | 'when-stopped',
): Promise<void> {
  const first: Rule[] =
    mode === true ? [] : [{ condition: { runningStatus: 'running' }, source: 'fetch-event' }];
  try {
    await event.addRoutes?.([...first, ...staticRulesFor(routes, parts, scope)]);
  } catch (error) {
    console.warn('Holdfast goes on without static routes, which the browser refused.', error);
  }
}
