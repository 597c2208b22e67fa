import { callable, count, fields, nonNegative, optional, text } from '../core/config/check.js';
import type { Extension } from '../core/extension.js';
import type { Context, Next, Priority, Stage } from '../core/stage.js';
import { decodeJsonBatch, encodeJsonBatch, OWN_HEADERS } from './batch-json.js';
import { isRefusal } from './refusal.js';
import { abortable } from './surroundings.js';

export interface BatchOptions {
  /** The batch endpoint. Only reads from its origin are batched. */
  url: string;
  /** How long the first read waits for others to join it. Default: 10. */
  windowMs?: number;
  /** The most reads in one call. Default: 20. */
  maxSize?: number;
  /** Makes the JSON body of the call. Default: `{ requests: [{ id, method, url, headers }] }`. */
  encode?(requests: Request[]): unknown;
  /** Gives each request's answer or error, in order. Default: from `{ responses: [{ id, status, headers, body }] }`. */
  decode?(body: unknown, requests: Request[]): (Response | Error | undefined)[];
}

interface BatchedRead {
  context: Context;
  next: Next;
  resolve(answer: Response | Promise<Response>): void;
}

const PRIORITIES: Priority[] = ['high', 'normal', 'low'];

const sharedHeaders = ({ headers }: Request): [string, string][] =>
  [...headers].filter(([name]) => !OWN_HEADERS.test(name));

/**
 * Sends GETs that are made close together as one POST to the app's batch endpoint, which spends one request of
 * the budget. Each caller gets its own answer or error, and the cache stores each under its own URL.
 *
 * @example
 * createWorker({ routes: [{ match: '/api/towns/', use: [batch({ url: '/api/batch' })] }] });
 */
export function batch(options: BatchOptions): Extension & { attempt: Stage } {
  const { url, windowMs, maxSize, encode, decode } = fields(options, 'batch', {
    url: text,
    windowMs: optional(nonNegative, 10),
    maxSize: optional(count, 20),
    encode: optional(callable<NonNullable<BatchOptions['encode']>>, encodeJsonBatch),
    decode: optional(callable<NonNullable<BatchOptions['decode']>>, decodeJsonBatch),
  });
  const openBatches = new Map<string, Set<BatchedRead>>();

  async function sendBatch(
    endpoint: URL,
    first: BatchedRead,
    members: BatchedRead[],
  ): Promise<(Response | Error | undefined)[]> {
    const requests = members.map(({ context }) => context.request);
    const headers = new Headers(sharedHeaders(first.context.request));
    headers.set('Content-Type', 'application/json');
    const { credentials } = first.context.request;
    const response = await first.next({
      request: new Request(endpoint, {
        method: 'POST',
        headers,
        credentials,
        body: JSON.stringify(encode(requests)),
      }),
      readKey: 'batch',
      priority: PRIORITIES.find((priority) => members.some(({ context }) => context.priority === priority)),
    });
    if (response.ok) return decode(await response.json(), requests);
    // These hold for every read in the call. Any other status, such as a 404, is about the endpoint alone.
    if (isRefusal(response) || /^(401|403|408|429|5)/.test(String(response.status))) {
      return members.map((_, index) => (index < members.length - 1 ? response.clone() : response));
    }
    response.body?.cancel().catch(() => {});
    throw new TypeError(`The batch endpoint ${endpoint} answered ${response.status}.`);
  }

  async function flush(endpoint: URL, key: string, group: Set<BatchedRead>): Promise<void> {
    if (openBatches.get(key) !== group) return;
    openBatches.delete(key);
    const members = [...group];
    const [first] = members;
    if (!first) return;
    if (members.length === 1) return first.resolve(first.next());
    const answers = await sendBatch(endpoint, first, members).catch((error) =>
      members.map(() =>
        error instanceof SyntaxError ? new TypeError(`${endpoint} did not answer with JSON.`) : error,
      ),
    );
    members.forEach(({ context, resolve }, index) => {
      context.trace('batch', `one of ${members.length} in a call`);
      const answer = answers?.[index] ?? new TypeError(`The batch had no answer for ${context.request.url}.`);
      resolve(answer instanceof Response ? answer : Promise.reject(answer));
    });
  }

  return {
    async attempt(context, next) {
      const { request, user, route } = context;
      const endpoint = new URL(url, globalThis.location?.href ?? request.url);
      const isPlainRead =
        request.method === 'GET' && !/navigate|no-cors/.test(request.mode) && !request.headers.has('range');
      if (!isPlainRead || request.integrity || new URL(request.url).origin !== endpoint.origin) return next();

      // One call has one set of credentials and spends one budget.
      const key = JSON.stringify([route, user, request.credentials, sharedHeaders(request)]);
      const group = openBatches.get(key) ?? new Set();
      if (!openBatches.has(key)) setTimeout(flush, windowMs, endpoint, key, group);
      openBatches.set(key, group);
      return abortable<Response>(request.signal, (resolve) => {
        const member: BatchedRead = {
          context,
          next,
          resolve(answer) {
            // Nobody listens to a caller's promise once it has aborted.
            Promise.resolve(answer).catch(() => {});
            resolve(answer);
          },
        };
        if (group.add(member).size >= maxSize) flush(endpoint, key, group);
        return () => group.delete(member);
      });
    },
  };
}
