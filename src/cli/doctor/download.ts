import { HoldfastError } from '../../core/errors.js';
import { fetchOrFail } from '../fetch-or-fail.js';

export interface Answer {
  url: URL;
  status: number;
  headers: Headers;
  text: string;
  /** Where it redirects to, as the server wrote it. */
  redirect: string | undefined;
  /** Whether the body went on past the limit of size or of time. */
  isCutShort: boolean;
}

/** Makes one GET, and follows no redirect. */
export type Download = (url: URL, headers: Record<string, string>) => Promise<Answer>;

export const MAX_BYTES = 2e6;

async function readStart(response: Response): Promise<Pick<Answer, 'text' | 'isCutShort'>> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  let isCutShort = false;
  try {
    for await (const chunk of response.body ?? []) {
      chunks.push(chunk);
      size += chunk.length;
      isCutShort = size > MAX_BYTES;
      if (isCutShort) break;
    }
  } catch (error) {
    // A page that streams for ever has still sent its head.
    if (!size) throw error;
    isCutShort = true;
  }
  return { text: new TextDecoder().decode(Buffer.concat(chunks).subarray(0, MAX_BYTES)), isCutShort };
}

function unreachable(url: URL, error: Error, timeoutMs: number): HoldfastError {
  const place = url.origin + url.pathname;
  if (error.name === 'TimeoutError') {
    const problem = `${place} did not answer within ${timeoutMs / 1000} s.`;
    return new HoldfastError('deadline', problem, 'Check the server, or give it longer with --timeout.');
  }
  const cause = error.cause as { code?: string; message?: string } | undefined;
  const why = cause?.code ?? cause?.message ?? error.message;
  const remedy = /CERT|SIGNATURE/.test(why)
    ? 'Browsers allow no service worker behind a certificate that they do not trust. If yours trust it, name its authority in NODE_EXTRA_CA_CERTS.'
    : 'Check the address, and that the server is running.';
  return new HoldfastError('not-found', `${place} cannot be reached (${why}).`, remedy, error);
}

/** `login` is the `user:password` that `site` asks for. No other origin is sent it. */
export function createDownload(timeoutMs: number, site: string, login: string | undefined): Download {
  return async (url, headers) => {
    const isSite = login !== undefined && url.origin === site;
    const authorization = isSite && { Authorization: `Basic ${Buffer.from(login).toString('base64')}` };
    try {
      const response = await fetchOrFail(url, {
        headers: { ...headers, ...authorization },
        redirect: 'manual',
        signal: AbortSignal.timeout(timeoutMs),
      });
      const { status } = response;
      const redirect = (/^30[12378]$/.test(`${status}`) && response.headers.get('Location')) || undefined;
      if (redirect) await response.body?.cancel();
      const body = redirect ? { text: '', isCutShort: false } : await readStart(response);
      return { url, status, headers: response.headers, redirect, ...body };
    } catch (error) {
      throw unreachable(url, error as Error, timeoutMs);
    }
  };
}

/** An http or https URL with no login and no fragment, or `undefined` if the text is not one. */
export function webUrl(text: string, base?: URL): URL | undefined {
  if (!URL.canParse(text, base)) return undefined;
  const url = Object.assign(new URL(text, base), { username: '', password: '', hash: '' });
  return /^https?:$/.test(url.protocol) ? url : undefined;
}
