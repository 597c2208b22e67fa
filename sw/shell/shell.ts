import { HoldfastError } from '../../src/core/errors.js';
import type { Extension } from '../../src/core/extension.js';
import { scoped } from '../../src/link/names.js';
import type { Feature, Part } from '../kernel/feature.js';
import type { Runtime } from '../kernel/runtime.js';

/** How long a request waits for the server before it takes a stored copy. */
export const WAIT_MS = 4000;

/** Asks the routes, or else the network. */
export type Rest = () => Promise<Response>;

/** As `Part.respond`. */
export type Respond<Answer = Promise<Response> | undefined> = (
  request: Request,
  clientId: string,
  rest: Rest,
) => Answer;

/** A shell is an app's own files. They live in Cache Storage, apart from the response cache, which cannot evict them. */
export function shellExtension(create: (runtime: Runtime) => Part): Extension {
  const feature: Feature = { name: 'shell', create };
  return { brings: [feature] };
}

export function shellName(scope: string, version: string): string {
  return scoped(scope, `shell-${version}`);
}

/** The names of this scope's shells, of any version. */
export async function shellNames(scope: string): Promise<string[]> {
  return (await caches.keys()).filter(
    (name) => name.replace(/^(holdfast:shell-)\w+/, '$1') === shellName(scope, ''),
  );
}

/** A storage fault is a miss. */
export function stored(cacheName: string, url: string): Promise<Response | undefined> {
  return caches.match(url, { cacheName, ignoreVary: true }).catch(() => undefined);
}

/** Many servers answer for a script that a deploy has removed with their home page, and a 200. */
export function isGone(response: Response, code: boolean): boolean {
  return response.status >= 400 || (code && isHtml(response));
}

export function isHtml({ headers }: Response): boolean {
  return /^(text\/html|application\/xhtml)/i.test(headers.get('Content-Type') ?? '');
}

export function isCode(destination: RequestDestination): boolean {
  return destination === 'script' || destination === 'style';
}

export function isOwn(url: string): boolean {
  return url.startsWith(`${location.origin}/`);
}

export function isNoStore({ headers }: Response): boolean {
  return /no-store/i.test(headers.get('Cache-Control') ?? '');
}

export function cannotStore(url: string, reason: string): HoldfastError {
  return new HoldfastError(
    'shell',
    `${url} cannot be stored for offline use: ${reason}.`,
    'Check what the server answers for it.',
  );
}

/** A copy to store. Rebuilding drops the `redirected` flag, with which no navigation would accept it. */
export function shellCopy(response: Response, extraHeaders: Record<string, string> = {}): Response {
  if (response.type === 'opaque') return response;
  const headers = new Headers(response.headers);
  for (const name of ['Content-Encoding', 'Content-Length', 'Vary']) headers.delete(name);
  for (const [name, value] of Object.entries(extraHeaders)) headers.set(name, value);
  headers.append('Cache-Status', 'holdfast; hit; detail=shell');
  return new Response(response.body, { headers });
}
