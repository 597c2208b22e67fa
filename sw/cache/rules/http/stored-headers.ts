import { tokensOf } from './directives.js';

/** The fields that a cache keeps: all but those of one connection or one proxy (RFC 9111 section 3.1). */
export function storedHeaders(headers: Headers): [string, string][] {
  const hopByHop = tokensOf(headers.get('connection')?.toLowerCase());
  return [...headers].filter(
    ([name]) =>
      !hopByHop.includes(name) &&
      !/^(connection|keep-alive|te|transfer-encoding|upgrade|proxy-(auth.*|connection))$/.test(name),
  );
}

/** Stored fields brought up to date by a 304, save those that describe the stored bytes (section 3.2). */
export function freshenedHeaders(stored: [string, string][], notModified: Headers): Headers {
  const headers = new Headers(stored);
  headers.delete('age');
  headers.delete('date');
  for (const [name, value] of storedHeaders(notModified)) {
    if (!/^content-(length|encoding|range)$/.test(name)) headers.set(name, value);
  }
  return headers;
}
