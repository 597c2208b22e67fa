import { isObject } from '../../core/config/check.js';
import type { Answer } from '../call/call-types.js';
import { ClientError, type Problem, type Sent } from '../call/client-error.js';
import { unreachable } from '../call/interrupt.js';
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

/** RFC 9110 §10.2.3 alone: the reader of vendors' spellings, which `retry` uses, is a tenth of the client. */
function retryAfterMs(headers: Headers): number | undefined {
  const value = headers.get('retry-after') || 'none';
  const now = Date.parse(headers.get('date') ?? '') || Date.now();
  const waitMs = /^[\d.]+$/.test(value) ? Number(value) * 1000 : Math.max(0, Date.parse(value) - now);
  return waitMs >= 0 ? waitMs : undefined;
}

function statusError(response: Response, raw: unknown, body: unknown, sent: Sent): ClientError {
  const { status, headers } = response;
  const refused = headers.get('holdfast-refused') ?? undefined;
  const problem = problemOf(response, raw);
  const waitMs = retryAfterMs(headers);
  const said = (problem?.detail ?? problem?.title ?? response.statusText).slice(0, 300);
  return new ClientError(
    // Any other refusal is of a write that met a network error and could not be stored.
    status === 429 ? 'rate-limited' : refused === 'circuit-open' ? refused : refused ? 'network' : 'http',
    `got ${status}${said && ` (${said})`}`,
    status > 499 || status === 429 ? 'Try again later.' : 'See error.body.',
    { ...sent, response, body, problem, refused, retryAfterMs: waitMs },
  );
}

/** Turns a response into a call's result, or throws the error that it stands for. */
export async function toAnswer(
  response: Response,
  { as, schema, errors, expect }: AnyOptions,
  sent: Sent,
): Promise<Answer> {
  const { status, ok, headers } = response;
  const refused = headers.has('holdfast-refused');
  const expected = !refused && (expect?.includes(status) ?? ok);
  const isData = ok && expected;
  const body = await readBody(response, isData ? as : undefined, sent, !isData).catch(
    // An error's status stands even if its body was cut off.
    expected ? unreachable(sent) : () => undefined,
  );
  const rule = isData ? sent.method !== 'HEAD' && schema : !refused && errors?.[status];
  const data = rule ? await validate(rule, body, `got a ${status}`, { ...sent, response }) : body;
  if (!expected) throw statusError(response, body, data, sent);

  // RFC 9211 lists the cache nearest to the user last.
  const ttl = /(?:^|,)\s*holdfast; ?hit; ?ttl=(-?\d+)[^,]*$/.exec(headers.get('cache-status') ?? '')?.[1];
  return { queued: false, data, response, status, cached: !!ttl, stale: Number(ttl) < 0 };
}
