import { tokensOf } from './directives.js';

const HIDDEN = '?';

/** The browser's own headers, those that the cache deals with itself, and ids that differ on every request. */
const NEVER_SELECTS =
  /^(sec-.*|user-agent|authorization|range|cache-control|pragma|baggage|.*trace.*|.*(request|correlation)-id)$/;

/** The names of the request headers that select this response. */
export function varyOf(headers: Headers): string[] {
  return tokensOf(headers.get('vary')?.toLowerCase());
}

/**
 * Stands for a Vary that CORS may be hiding, and so for every header that the app chose. It holds the browser's
 * language, because a page's request may show the browser's Accept-Language where a prefetch does not. After that come the
 * headers that are known to make no difference.
 */
export function hiddenVary(browserLanguage: string, ignored: string[] = []): string[] {
  return [HIDDEN, browserLanguage.toLowerCase(), ...ignored];
}

function namesOf(vary: string[], headers: Headers): string[] {
  if (vary[0] !== HIDDEN) return vary;
  return [...headers.keys()].filter((name) =>
    name === 'accept-language'
      ? languagesOf(headers)[0] !== vary[1]
      : !NEVER_SELECTS.test(name) && !vary.includes(name, 2),
  );
}

/** In the order given: RFC 9110 lends it no meaning, but servers break ties by it. */
function languagesOf(headers: Headers): string[] {
  return tokensOf(headers.get('accept-language')?.toLowerCase().replace(/\s/g, ''));
}

/** Whether a response that varies by language alone is in the request's first choice (RFC 9111 section 4.1). */
export function isInFirstLanguage(
  stored: { vary: string[]; headers: [string, string][] },
  headers: Headers,
): boolean {
  if (stored.vary.join() !== 'accept-language') return false;
  const first = languagesOf(headers).find((language) => !language.includes(';q=0'));
  return (
    !!first && first.split(';')[0] === new Headers(stored.headers).get('content-language')?.toLowerCase()
  );
}

/**
 * A request's values for those headers as one string, which is empty when it has none of them. Only fields whose
 * syntax is known are normalised (RFC 9111 section 4.1): in any other, a space or a capital may matter.
 */
export function selectionOf(vary: string[], headers: Headers): string {
  let selection = '';
  for (const name of namesOf(vary, headers)) {
    // A server's Vary may hold anything, and `get` throws on what is not a field name.
    let value = /^[\w!#$%&'*+.^`|~-]+$/.test(name) ? headers.get(name) : null;
    if (value === null) continue;
    if (name === 'accept-language') value = languagesOf(headers).join();
    selection += `${name}:${value}\n`;
  }
  return selection;
}
