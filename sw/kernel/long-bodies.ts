import { engine } from './engine.js';
import type { Lifetime } from './lifetime.js';

/** Firefox stops a busy worker 60 s after its last event. */
const GIVE_UP_AFTER_MS = 50_000;
const CHECK_EVERY_MS = 2000;
/** The end of a body that is not relayed cannot be seen, so the worker stays for this long after it has begun. */
const UNSEEN_BODY_MS = 3_600_000;
const SHORT_BYTES = 100_000;

/** Keeps the worker alive until the page has had all of `answer`. Returns the answer to give it. */
export type Outlast = (
  request: Request,
  answer: Promise<Response>,
  waitUntil: Lifetime['waitUntil'],
) => Promise<Response>;

/** Makes a body count as work until it has passed. If no page keeps the worker alive, it fails ahead of the stop. */
function relay(body: ReadableStream, { waitUntil, idleMs }: Lifetime): ReadableStream {
  const { readable, writable } = new TransformStream();
  const stopping = new AbortController();
  const timer = setInterval(() => {
    if (idleMs() > GIVE_UP_AFTER_MS) stopping.abort(new TypeError('The worker is about to be stopped.'));
  }, CHECK_EVERY_MS);
  const end = (): void => clearInterval(timer);
  // The page learns of a failure from its end of the stream.
  waitUntil(body.pipeTo(writable, { signal: stopping.signal }).then(end, end));
  return readable;
}

/**
 * To Firefox a fetch event is over once its answer has begun, and it stops the worker in the middle of the body. The
 * page then sees an error if it has the network's own response, but an ordinary end if script made the response.
 */
function followBody(request: Request, response: Response, lifetime: Lifetime): Response {
  const { url, type, redirected, status, statusText, headers, body } = response;
  const isShort = Number(headers.get('Content-Length') ?? Infinity) <= SHORT_BYTES;
  if ((url && isShort) || type === 'opaqueredirect' || [204, 205, 304].includes(status)) return response;

  // A copy would lose what the page can see of these, or cannot be made.
  if (redirected || status < 200 || status > 599) {
    if (/^(|audio|video)$/.test(request.destination)) lifetime.stayFor(UNSEEN_BODY_MS);
    return response;
  }
  return body ? new Response(relay(body, lifetime), { status, statusText, headers }) : response;
}

export function createOutlast(lifetime: Lifetime): Outlast {
  const followsBodies = engine() === 'firefox';
  return (request, answer, waitUntil) => {
    waitUntil(answer.catch(() => {}));
    if (!followsBodies) return answer;
    return answer.then((response) => followBody(request, response, { ...lifetime, waitUntil }));
  };
}
