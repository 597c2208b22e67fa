import { demand, fields, list, optional } from '../core/config/check.js';
import type { Extension } from '../core/extension.js';
import type { Context } from '../core/stage.js';
import { withHeaders } from './rewrite.js';

/**
 * Who is sent `traceparent`, and how much is sampled.
 *
 * @example
 * const options: TraceContextOptions = { origins: ['https://api.example.com'], sampleRate: 0.1 };
 */
export interface TraceContextOptions {
  /** Origins besides the worker's own. Each must list `traceparent` in Access-Control-Allow-Headers. */
  origins?: string[];
  /** The share of traces that are marked as sampled, from 0 to 1. Default: 1. */
  sampleRate?: number;
}

const HEADER = 'traceparent';

function originOf(url: string): string | undefined {
  try {
    return new URL(url).origin;
  } catch {
    return undefined;
  }
}

function checkOrigin(value: unknown, path: string): string {
  const origin = typeof value === 'string' && /^https?:\/\/[^/*@?#]+\/?$/.test(value) && originOf(value);
  return origin || demand(value, path, false, 'an origin, such as https://api.example.com');
}

function checkShare(value: unknown, path: string): number {
  return demand(value, path, typeof value === 'number' && value >= 0 && value <= 1, 'a number from 0 to 1');
}

function hex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

function randomId(bytes: number): string {
  return hex(crypto.getRandomValues(new Uint8Array(bytes)));
}

/**
 * Gives each attempt on the network a `traceparent` header (W3C Trace Context). The attempts of one request share
 * a trace, and a header that the app set goes on unchanged.
 *
 * @example
 * createWorker({ routes: [{ match: '/api/', retry: true }], use: [traceContext()] }).listen();
 */
export function traceContext(options: TraceContextOptions = {}): Extension {
  const { origins, sampleRate } = fields(options, 'traceContext', {
    origins: optional(list(checkOrigin), []),
    sampleRate: optional(checkShare, 1),
  });
  // A request keeps its `trace` function through every retry, where its Request may be a copy.
  const traceIds = new WeakMap<Context['trace'], string>();

  async function traceIdOf({ request, trace }: Context): Promise<string> {
    // The key is what the replays of a write have in common, across restarts too.
    const key = request.headers.get('Idempotency-Key');
    if (key)
      return hex(new Uint8Array(await crypto.subtle.digest('SHA-256', new TextEncoder().encode(key)), 0, 16));
    const id = traceIds.get(trace) ?? randomId(16);
    traceIds.set(trace, id);
    return id;
  }

  return {
    async attempt(context, next) {
      const { request } = context;
      const { origin } = new URL(request.url);
      const allowed = origin === location.origin || origins.includes(origin);
      // A no-cors request cannot carry the header, and a navigation would not survive being copied.
      if (!allowed || /^(no-cors|navigate)$/.test(request.mode) || request.headers.has(HEADER)) return next();

      const traceId = await traceIdOf(context);
      const sampled = Number.parseInt(traceId.slice(-8), 16) / 2 ** 32 < sampleRate;
      const value = `00-${traceId}-${randomId(8)}-${sampled ? '01' : '00'}`;
      context.trace(HEADER, value);
      try {
        return await next({ request: withHeaders(request, { [HEADER]: value }) });
      } catch (error) {
        // The header follows a redirect to any origin, and a preflight that fails there looks like any network error.
        if (!(error instanceof TypeError && /^(GET|HEAD)$/.test(request.method) && navigator.onLine))
          throw error;
        context.trace(HEADER, 'sent again without it, in case a preflight refused it');
        return next();
      }
    },
  };
}
