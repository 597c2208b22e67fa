import { within } from '../../../../src/link/deadline.js';
import { rewrite } from '../../../../src/stages/rewrite.js';
import { SILENCE_MS, silent } from './download.js';
import type { Fetching } from './fetching.js';

/** The waits before each try. They begin anew at the next break. */
const WAITS_MS = [200, 1000, 5000];

/** What proves that a range is of the very same bytes (RFC 9110 section 13.1.5). Across origins it needs a preflight. */
function strongValidator({ type, status, headers }: Response): string | undefined {
  if (type !== 'basic' || status !== 200 || headers.has('content-encoding')) return undefined;
  if (headers.get('accept-ranges') !== 'bytes') return undefined;
  const tag = headers.get('etag');
  if (tag && !tag.startsWith('W/')) return tag;
  const modified = headers.get('last-modified') ?? '';
  return Date.parse(headers.get('date') ?? '') > Date.parse(modified) ? modified : undefined;
}

/** Asks for a body that has broken off, from `offset` to its end. `undefined` if the server cannot give that. */
export async function askForRest(
  { context, send }: Fetching,
  first: Response,
  offset: number,
): Promise<Response | undefined> {
  const { request } = context;
  const validator = strongValidator(first);
  const size = Number(first.headers.get('content-length'));
  if (!validator || offset >= size) return undefined;
  const headers = new Headers([...request.headers, ['range', `bytes=${offset}-`], ['if-range', validator]]);

  for (const waitMs of WAITS_MS) {
    await new Promise((resolve) => setTimeout(resolve, waitMs));
    if (request.signal.aborted) break;
    const asking = send(rewrite(request, { cache: 'no-store', headers }));
    const rest = await within(SILENCE_MS, asking, silent).catch(() => undefined);
    if (!rest) continue;
    const isTheRest = rest.headers.get('content-range') === `bytes ${offset}-${size - 1}/${size}`;
    // Some servers take no notice of If-Range.
    const isSame = rest.headers.get('etag') === first.headers.get('etag');
    if (rest.status === 206 && isTheRest && isSame) return rest;
    rest.body?.cancel().catch(() => {});
    break;
  }
  return undefined;
}
