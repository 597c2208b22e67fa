import { type Entry, sizeOf } from '../rules/entry.js';
import { rangeOf } from '../rules/http/range.js';

function hasBody(status: number): boolean {
  return status !== 204 && status !== 205 && status !== 304;
}

/** Given an ArrayBuffer, Chromium stops the worker's thread to make a Blob of it. A stream is a third faster. */
function bodyOf(body: Entry['body']): BodyInit {
  if (body instanceof Blob) return body;
  return new ReadableStream({
    start(controller) {
      // A reader in the worker may change or transfer what it is given.
      if (body.byteLength) controller.enqueue(new Uint8Array(body.slice(0)));
      controller.close();
    },
  });
}

/** The response for a stored copy: whole, without its body for a HEAD, or the range that was asked for. */
export function answerFrom(entry: Entry, request: Request, cacheStatus: string, ageMs: number): Response {
  // The browser follows it, so the page gets the final URL, and a navigation gets no redirected response.
  if (entry.location) return Response.redirect(entry.location);

  const headers = new Headers(entry.headers);
  headers.set('age', `${Math.floor(ageMs / 1000)}`);
  headers.append('cache-status', `holdfast; ${cacheStatus}`);
  const { body, status, statusText } = entry;
  const size = sizeOf(body);
  const range = request.method === 'GET' && status === 200 && rangeOf(request.headers.get('range'), size);
  if (!range) {
    return new Response(hasBody(status) && request.method !== 'HEAD' ? bodyOf(body) : null, {
      status,
      statusText,
      headers,
    });
  }

  const [start, end] = range;
  headers.set('content-range', `bytes ${start < end ? `${start}-${end - 1}` : '*'}/${size}`);
  headers.set('content-length', `${end - start}`);
  // What is stored is the decoded body, and a browser asks for ranges of just that.
  headers.delete('content-encoding');
  const outcome =
    start < end
      ? { status: 206, statusText: 'Partial Content' }
      : { status: 416, statusText: 'Range Not Satisfiable' };
  return new Response(body.slice(start, end), { ...outcome, headers });
}

/** Adds Cache-Status to the network's answer, unless rebuilding it would lose what the page can see of it. */
export function withCacheStatus(response: Response, cacheStatus: string, body = response.body): Response {
  const { status, statusText, redirected } = response;
  if (redirected || status < 200 || status > 599) return response;
  const headers = new Headers(response.headers);
  headers.append('cache-status', `holdfast; ${cacheStatus}`);
  return new Response(hasBody(status) ? body : null, { status, statusText, headers });
}
