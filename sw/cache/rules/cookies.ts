import { digest } from '../../../src/core/bytes.js';
import type { Cookie } from '../../kernel/cookies.js';

const LANGUAGE = /lang|locale|i18n|culture/i;
/** Analytics and CSRF tokens, which change all the time and select no answer. */
const NOISE = /^_[^_]|[cx]srf/i;

/** A hash of the cookies that may select a response: any if it varies by cookie, and otherwise those of a language. */
export function cookieSelection(cookies: Cookie[], vary: string[]): Promise<string> {
  const selects = ({ name }: Cookie): boolean =>
    LANGUAGE.test(name) || (vary.includes('cookie') && !NOISE.test(name));
  const pairs = cookies.filter(selects).map(({ name, value }) => `${name}=${value}`);
  return digest(pairs.sort().join(';'));
}

/** What to store of them. Nothing if they play no part, since checking them makes every hit slower. */
export async function cookiesToKeep(
  cookies: Cookie[],
  vary: string[],
  headers: Headers,
): Promise<string | undefined> {
  const selection = await cookieSelection(cookies, vary);
  return selection || vary.includes('cookie') || headers.has('content-language') ? selection : undefined;
}
