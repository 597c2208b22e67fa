/** SHA-256 in base64, which tells secrets apart without holding them. Empty text stays empty. */
export async function digest(data: string | ArrayBuffer): Promise<string> {
  if (!data) return '';
  const hash = await crypto.subtle.digest(
    'SHA-256',
    typeof data === 'string' ? new TextEncoder().encode(data) : data,
  );
  return btoa(String.fromCharCode(...new Uint8Array(hash)));
}

/** `size` is the sum of the chunks' lengths. */
export function join(chunks: Uint8Array[], size: number): ArrayBuffer {
  const bytes = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes.buffer;
}

/** The whole body, or undefined as soon as it proves larger than `maxBytes`. */
export async function readBody(
  message: Request | Response,
  maxBytes: number,
): Promise<ArrayBuffer | undefined> {
  const reader = message.body?.getReader();
  if (!reader) {
    // Firefox has no `request.body`: https://bugzilla.mozilla.org/show_bug.cgi?id=1387483
    const whole = await message.arrayBuffer();
    return whole.byteLength > maxBytes ? undefined : whole;
  }
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    size += part.value.length;
    if (size > maxBytes) return void reader.cancel().catch(() => {});
    chunks.push(part.value);
  }
  return join(chunks, size);
}

/** Bytes as text, or `undefined` if they are not UTF-8, where two bodies could give one text. */
export function exactText(bytes: ArrayBuffer): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
