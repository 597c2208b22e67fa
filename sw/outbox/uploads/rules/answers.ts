type Head = Pick<Response, 'status' | 'headers'>;

/** What a server that has never heard of tus makes of an empty POST, and 412 for another version of the protocol. */
const NOT_UNDERSTOOD = [400, 404, 405, 406, 411, 412, 415, 422, 501];

export const isSuccess = ({ status }: Head): boolean => status >= 200 && status < 300;

/** Every answer of a tus server has this header. One without it comes from something in front of that server. */
export const isFromTusServer = ({ headers }: Head): boolean => headers.has('Tus-Resumable');

export const isGone = ({ status }: Head): boolean => status === 404 || status === 410;

/** Whether an answer to the creation that names no upload shows that the URL is no tus endpoint. */
export function showsNoTus(answer: Head): boolean {
  if (answer.status < 400) return true;
  if (answer.status === 412 && answer.headers.has('Tus-Version')) return true;
  return !isFromTusServer(answer) && NOT_UNDERSTOOD.includes(answer.status);
}

export function numberIn({ headers }: Head, name: 'Upload-Offset' | 'Upload-Length'): number | undefined {
  const value = headers.get(name) ?? '';
  return /^\d+$/.test(value) ? Number(value) : undefined;
}

/** The URL of the upload that an answer to the creation names. `askedUrl` is where that answer came from. */
export function locationIn(answer: Head, askedUrl: string): string | undefined {
  const given = isSuccess(answer) && answer.headers.get('Location');
  try {
    if (!given) return undefined;
    const [url, asked] = [new URL(given, askedUrl), new URL(askedUrl)];
    // A server behind a proxy that ends TLS often names itself with http, which a browser would refuse to send to.
    if (asked.protocol === 'https:' && url.protocol === 'http:' && url.host === asked.host)
      url.protocol = 'https:';
    return /^https?:$/.test(url.protocol) && !url.username && !url.password ? url.href : undefined;
  } catch {
    return undefined;
  }
}
