const NAME_HEADERS = ['x-file-name', 'x-filename'];

/** A header holds bytes, one to a character. They are UTF-8 if they can be, and Latin-1 otherwise. */
function bytesAsName(bytes: string): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(Uint8Array.from(bytes, (c) => c.charCodeAt(0)));
  } catch {
    return bytes;
  }
}

function percentDecoded(text: string): string {
  return bytesAsName(text.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number(`0x${hex}`))));
}

/** RFC 6266, section 4.3: `filename*` wins over `filename`. */
function nameInDisposition(disposition: string): string | undefined {
  const found = disposition.matchAll(/([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/g);
  const parameters = new Map(
    [...found].map(([, key = '', quoted, bare = '']) => [
      key.toLowerCase(),
      quoted?.replace(/\\(.)/g, '$1') ?? bare.trim(),
    ]),
  );
  const extended = parameters.get('filename*')?.replace(/^[\w-]*'[\w-]*'/, '');
  return extended ? percentDecoded(extended) : bytesAsName(parameters.get('filename') ?? '');
}

/** The pairs of the app's own `Upload-Metadata`, with their values still in base64. */
function givenMetadata(headers: Headers): Map<string, string> {
  const pairs = (headers.get('upload-metadata') ?? '').split(',').map((pair) => pair.trim().split(/\s+/));
  return new Map(pairs.flatMap(([key, value = '']) => (key ? [[key, value]] : [])));
}

function nameInMetadata(headers: Headers): string | undefined {
  try {
    return bytesAsName(atob(givenMetadata(headers).get('filename') ?? ''));
  } catch {
    return undefined;
  }
}

/** `fetch` does not send a File's name, so it is known only if the app has put it in the request. */
export function fileNameOf({ url, headers }: Pick<Request, 'url' | 'headers'>): string | undefined {
  return [
    nameInMetadata(headers),
    nameInDisposition(headers.get('content-disposition') ?? ''),
    ...NAME_HEADERS.map((name) => percentDecoded(headers.get(name) ?? '')),
    new URL(url).searchParams.get('filename') ?? '',
  ].find(Boolean);
}

function base64(text: string): string {
  return btoa(Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join(''));
}

/** The value of `Upload-Metadata`: the app's own pairs, and the two keys that tus servers know. It may be empty. */
export function metadataOf(headers: Headers, fileName: string | undefined): string {
  const pairs = givenMetadata(headers);
  const known = { filename: fileName, filetype: headers.get('content-type') };
  for (const [key, value] of Object.entries(known))
    if (value && !pairs.has(key)) pairs.set(key, base64(value));
  return [...pairs].map((pair) => pair.join(' ').trim()).join(',');
}
