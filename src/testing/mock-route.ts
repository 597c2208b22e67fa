import { callable, nonNegative } from '../core/config/check.js';
import { abortable } from '../stages/surroundings.js';
import type { Matcher } from './mock-match.js';

/** One request that the mock was given. */
export interface MockCall {
  method: string;
  url: URL;
  /** By lower-case name. */
  headers: Record<string, string>;
  /** The path pattern's `{name}` parts, decoded. */
  params: Record<string, string>;
  /** Parsed if it is labelled as JSON, else its text. `undefined` if there is none. */
  body: unknown;
  /** Unread, for a body that is a form or binary. */
  request: Request;
}

/** What to do with the requests that match. Each method returns the route. */
export interface MockRoute {
  /** Answers with text, a binary body or, for anything else, JSON. */
  reply(status: number, body?: unknown, headers?: HeadersInit): MockRoute;
  handle(handler: (call: MockCall) => Response | Promise<Response>): MockRoute;
  /** Rejects with a TypeError, as `fetch` does. */
  networkError(): MockRoute;
  /** Never answers, so that the caller's own timeout or abort ends the call. */
  timeout(): MockRoute;
  /** Makes the route answer one request only. */
  once(): MockRoute;
  delay(ms: number): MockRoute;
  readonly calls: readonly MockCall[];
}

export interface Rule {
  label: string;
  match: Matcher;
  once: boolean;
  calls: MockCall[];
  route: MockRoute;
  answer(call: MockCall): Promise<Response>;
}

function toResponse(status: number, body: unknown, headers?: HeadersInit): Response {
  const isRaw =
    body === undefined ||
    typeof body === 'string' ||
    ArrayBuffer.isView(body) ||
    [Blob, ArrayBuffer, FormData, URLSearchParams].some((kind) => body instanceof kind);
  if (isRaw) return new Response(body as BodyInit, { status, headers });
  const typed = new Headers(headers);
  if (!typed.has('Content-Type')) typed.set('Content-Type', 'application/json');
  return new Response(JSON.stringify(body), { status, headers: typed });
}

export function createRule(label: string, match: Matcher): Rule {
  let delayMs = 0;
  let handler: Parameters<MockRoute['handle']>[0] = () => {
    throw new Error(
      `The mock's route ${label} has no answer. Call reply, handle, networkError or timeout on it.`,
    );
  };
  const calls: MockCall[] = [];

  const route: MockRoute = {
    calls,
    handle(given) {
      handler = callable(given, 'The handler');
      return route;
    },
    reply(status, body, headers) {
      // A wrong status or header throws here, and not later as if it were the network.
      toResponse(status, body, headers);
      return route.handle(() => toResponse(status, body, headers));
    },
    networkError: () => route.handle(() => Promise.reject(new TypeError('Failed to fetch'))),
    timeout: () => route.handle(() => new Promise(() => {})),
    once() {
      rule.once = true;
      return route;
    },
    delay(ms) {
      delayMs = nonNegative(ms, 'The delay');
      return route;
    },
  };

  const rule: Rule = {
    label,
    match,
    once: false,
    calls,
    route,
    answer: (call) =>
      abortable<Promise<Response>[]>(call.request.signal, (resolve) => {
        function run(): void {
          const answer = (async () => handler(call))();
          // Resolves only once the handler has settled, so that an abort still ends a handler that hangs. The array
          // keeps the promise from being unwrapped.
          const settled = (): void => resolve([answer]);
          answer.then(settled, settled);
        }
        const timer = delayMs ? setTimeout(run, delayMs) : void run();
        return () => clearTimeout(timer);
      }).then(([answer]) => answer as Promise<Response>),
  };
  return rule;
}
