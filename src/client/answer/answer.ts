import { isObject } from '../../core/config/check.js';
import type { Answer } from '../call/call-types.js';
import { ClientError, type ClientErrorCode, type Problem, type SentRequest } from '../call/client-error.js';
import { rethrowAsNetworkError } from '../call/interrupt.js';
import type { AnyOptions } from '../call/options.js';
import { validate } from '../call/validate.js';
import { readBody } from './read-body.js';

/** RFC 9457 §3.1: a member of the wrong type is ignored. */
function problemOf({ headers }: Response, body: unknown): Problem | undefined {
  if (!isObject(body) || !/^application\/problem\+json/i.test(headers.get('content-type') ?? '')) return;
  const members = Object.entries(body).filter(([name, value]) =>
    name === 'status'
      ? typeof value === 'number'
      : typeof value === 'string' || !/^(type|title|detail|instance)$/.test(name),
  );
  return { type: 'about:blank', ...Object.fromEntries(members) };
}

/** The wait that `Retry-After` asks for, as seconds or as a date (RFC 9110 §10.2.3). */
function retryAfterMs(headers: Headers): number | undefined {
  const value = headers.get('retry-after');
  if (!value) return undefined;
  const serverNow = Date.parse(headers.get('date') ?? '') || Date.now();
  const waitMs = /^[\d.]+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - serverNow;
  return Number.isNaN(waitMs) ? undefined : Math.max(0, waitMs);
}

/** `refused` is Holdfast's reason, if it answered in the server's place. */
function errorCodeOf(status: number, refused: string | undefined): ClientErrorCode {
  if (status === 429) return 'rate-limited';
  if (refused === 'circuit-open') return 'circuit-open';
  // Any other refusal is of a write that met a network error and could not be stored.
  return refused ? 'network' : 'http';
}

function statusError(response: Response, raw: unknown, body: unknown, sent: SentRequest): ClientError {
  const { status, headers } = response;
  const refused = headers.get('holdfast-refused') ?? undefined;
  const problem = problemOf(response, raw);
  const explanation = (problem?.detail ?? problem?.title ?? response.statusText).slice(0, 300);
  return new ClientError(
    errorCodeOf(status, refused),
    explanation ? `got ${status} (${explanation})` : `got ${status}`,
    status >= 500 || status === 429 ? 'Try again later.' : 'See error.body.',
    { ...sent, response, body, problem, refused, retryAfterMs: retryAfterMs(headers) },
  );
}

/** Turns a response into a call's result, or throws the error that it stands for. */
export async function toAnswer(
  response: Response,
  { as, schema, errors, expect }: AnyOptions,
  sent: SentRequest,
): Promise<Answer> {
  const { status, ok, headers } = response;
  const refused = headers.has('holdfast-refused');
  const expected = !refused && (expect?.includes(status) ?? ok);
  const isData = ok && expected;
  const body = await readBody(response, isData ? as : undefined, sent, !isData).catch(
    // An error's status stands even if its body was cut off.
    expected ? rethrowAsNetworkError(sent) : () => undefined,
  );
  const bodySchema = isData ? sent.method !== 'HEAD' && schema : !refused && errors?.[status];
  const data = bodySchema ? await validate(bodySchema, body, `got a ${status}`, { ...sent, response }) : body;
  if (!expected) throw statusError(response, body, data, sent);

  // RFC 9211 lists the cache nearest to the user last.
  const ttl = /(?:^|,)\s*holdfast; ?hit; ?ttl=(-?\d+)[^,]*$/.exec(headers.get('cache-status') ?? '')?.[1];
  return { queued: false, data, response, status, cached: !!ttl, stale: Number(ttl) < 0 };
}
