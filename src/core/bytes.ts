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
