import { tokensOf } from './directives.js';

/** The names of the request headers that select this response. */
export function varyOf(headers: Headers): string[] {
  return tokensOf(headers.get('vary')?.toLowerCase() ?? null);
}

/**
 * A request's values for those headers as one string, which is empty when it has none of them. Only fields whose
 * syntax is known are normalised (RFC 9111 section 4.1): in any other, a space or a capital may matter.
 */
export function selectionOf(vary: string[], headers: Headers): string {
  let selection = '';
  for (const name of vary) {
    // A server's Vary may hold anything, and `get` throws on what is not a field name.
    let value = /^[\w!#$%&'*+.^`|~-]+$/.test(name) ? headers.get(name) : null;
    if (value === null) continue;
    if (name === 'accept-language') value = tokensOf(value.toLowerCase().replace(/\s/g, '')).sort().join();
    selection += `${name}:${value}\n`;
  }
  return selection;
}
