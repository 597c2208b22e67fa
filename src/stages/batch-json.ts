/** The default format of a batch call, which is shaped like OData's JSON batch. */

/** Headers that belong to one read, and so do not keep it apart from the others. */
export const OWN_HEADERS = /^(if-|accept$)/;

interface JsonAnswer {
  id: unknown;
  status: number;
  headers?: Record<string, string>;
  body?: unknown;
}

export function encodeJsonBatch(requests: Request[]): unknown {
  return {
    requests: requests.map(({ method, url, headers }, index) => {
      const { pathname, search } = new URL(url);
      const own = [...headers].filter(([name]) => OWN_HEADERS.test(name));
      return { id: String(index), method, url: pathname + search, headers: Object.fromEntries(own) };
    }),
  };
}

export function decodeJsonBatch(body: unknown, requests: Request[]): (Response | Error | undefined)[] {
  const responses = (body as { responses?: unknown } | null)?.responses;
  const answers: (JsonAnswer | null)[] = Array.isArray(responses) ? responses : [];
  return requests.map(({ url }, index) => {
    const answer = answers.find((candidate) => String(candidate?.id) === String(index));
    try {
      return answer ? toResponse(answer) : undefined;
    } catch (cause) {
      return new TypeError(`The batch's answer for ${url} is not a response.`, { cause });
    }
  });
}

function toResponse({ status, headers: given, body }: JsonAnswer): Response {
  const headers = new Headers(given);
  // They describe bytes that were never sent as such.
  for (const name of ['Content-Length', 'Content-Encoding']) headers.delete(name);
  if (!headers.has('Content-Type')) headers.set('Content-Type', 'application/json');
  const isText = typeof body === 'string' && !headers.get('Content-Type')?.includes('json');
  const content = [204, 205, 304].includes(status) ? null : isText ? body : JSON.stringify(body);
  return new Response(content, { status: Number(status), headers });
}
