import { type Conditions, createMatcher } from './mock-match.js';
import { createRule, type MockCall, type MockRoute, type Rule } from './mock-route.js';

export interface MockFetch {
  (input: RequestInfo | URL, init?: RequestInit): Promise<Response>;
  /**
   * Adds a route. In `path`, `{name}` is one segment and `*` is anything; `method` may be `*`. Routes marked
   * `once` answer first, in the order given; then the newest that matches.
   */
  on(method: string, path: string, conditions?: Conditions): MockRoute;
  /** Every call, matched or not, oldest first. */
  readonly calls: readonly MockCall[];
  /** Throws if a call matched no route, even one whose error the app caught, or a `once` route is unused. */
  verify(): void;
}

async function bodyOf(request: Request): Promise<unknown> {
  const text = await request.clone().text();
  try {
    if (request.headers.get('content-type')?.includes('json')) return JSON.parse(text);
  } catch {
    // The test gets to see what was really sent.
  }
  return text || undefined;
}

function describe({ query, headers }: Conditions): string {
  const show = (_key: string, value: unknown): unknown => (value instanceof RegExp ? `${value}` : value);
  return query || headers ? ` ${JSON.stringify({ query, headers }, show)}` : '';
}

/**
 * A `fetch` that answers from its routes, and never from the network.
 *
 * @example
 * const fetch = mockFetch();
 * fetch.on('GET', '/towns/{name}').reply(200, { name: 'Oslo' });
 * const api = createClient({ baseUrl: 'https://api.test', fetch });
 */
export function mockFetch(): MockFetch {
  const rules: Rule[] = [];
  const calls: MockCall[] = [];
  const unmatched: string[] = [];
  const isSpent = (rule: Rule): boolean => rule.once && rule.calls.length > 0;

  async function fetch(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
    const here = globalThis.location?.href.replace(/^about:.*/, '') || 'http://localhost/';
    const request = new Request(input instanceof Request ? input : new URL(input, here), init);
    request.signal.throwIfAborted();
    const { method, url } = request;

    // Matched and recorded before any await, so that calls made together keep their order.
    const fitting = rules.filter((rule) => !isSpent(rule) && rule.match(request));
    const rule = fitting.find(({ once }) => once) ?? fitting.at(-1);
    const params = rule?.match(request) ?? {};
    const headers = Object.fromEntries(request.headers);
    const call: MockCall = { method, url: new URL(url), headers, params, body: undefined, request };
    calls.push(call);
    rule?.calls.push(call);
    if (!rule) unmatched.push(`${method} ${url} matched no route`);
    call.body = await bodyOf(request);

    if (!rule) {
      const known = rules.map((each) => `\n  ${each.label}${isSpent(each) ? ' (used)' : ''}`).join('');
      // Not a TypeError, which would pass for a network error and be retried.
      throw new Error(`The mock has no route for ${method} ${url}. Its routes:${known || ' none'}`);
    }
    const answer = await rule.answer(call);
    if (!(answer instanceof Response))
      throw new Error(`The handler of ${rule.label} must return a Response.`);
    const response = method === 'HEAD' ? new Response(null, answer) : answer;
    return response.url ? response : Object.defineProperty(response, 'url', { value: url });
  }

  return Object.assign(fetch, {
    calls,
    on(method: string, path: string, conditions: Conditions = {}) {
      const matcher = createMatcher(method, path, conditions);
      const rule = createRule(`${method.toUpperCase()} ${path}${describe(conditions)}`, matcher);
      rules.push(rule);
      return rule.route;
    },
    verify() {
      const unused = rules.filter((rule) => rule.once && !isSpent(rule));
      const faults = [...unmatched, ...unused.map(({ label }) => `${label} was never called`)];
      if (faults.length) throw new Error(`The mock was not used as expected:\n  ${faults.join('\n  ')}`);
    },
  });
}
