import type { UnstoredReason } from '../link/api/outbox.js';

const REFUSED = 'Holdfast-Refused';

/** Holdfast's own answer, with a problem body (RFC 9457). `name` is that of the budget, breaker or route. */
export function refusal(
  reason: 'budget' | 'line-full' | 'circuit-open' | UnstoredReason,
  name: string,
  retryAfterMs: number,
  what = 'did not send this request',
): Response {
  const [status, title] =
    reason === 'budget' || reason === 'line-full' ? [429, 'Too Many Requests'] : [503, 'Service Unavailable'];
  const detail = `Holdfast ${what} (${reason}: ${name}).`;
  return new Response(JSON.stringify({ title, status, detail, reason }), {
    status,
    statusText: title,
    headers: {
      [REFUSED]: reason,
      'Retry-After': String(Math.max(1, Math.ceil(retryAfterMs / 1000))),
      'Content-Type': 'application/problem+json',
    },
  });
}

export function isRefusal(response: Pick<Response, 'headers'>): boolean {
  return response.headers.has(REFUSED);
}
