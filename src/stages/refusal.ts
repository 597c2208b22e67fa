const REFUSED = 'Holdfast-Refused';

/** The answer to a request that was not sent, with a problem body (RFC 9457). */
export function refusal(
  reason: 'budget' | 'line-full' | 'circuit-open',
  name: string,
  retryAfterMs: number,
): Response {
  const [status, title] =
    reason === 'circuit-open' ? [503, 'Service Unavailable'] : [429, 'Too Many Requests'];
  const detail = `Holdfast did not send this request (${reason}: ${name}).`;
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

export function isRefusal(response: Response): boolean {
  return response.headers.has(REFUSED);
}
