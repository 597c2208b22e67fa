import { digest } from '../../../../src/core/bytes.js';
import { tokensOf } from '../../rules/http/directives.js';
import { selectionOf } from '../../rules/http/vary.js';
import { prefixOf } from '../../rules/key.js';
import type { Item } from './set.js';

/*
 * A saved copy is fetched by the worker, and then wanted by a navigation, an element or a script. Their requests differ
 * in what the browser adds, so a saved copy is matched by what the app chose, and by its type.
 */

const ADDED_BY_BROWSER =
  /^(accept(-encoding)?|cookie|dnt|origin|range|referer|sec-.*|upgrade-.*|user-agent)$/;

export function mediaTypeOf(headers: Headers): string {
  return (headers.get('content-type') ?? '').replace(/;.*/s, '').trim().toLowerCase();
}

export function isPageType(type: string): boolean {
  return type === 'text/html' || type === 'application/xhtml+xml';
}

export function isCodeType(type: string): boolean {
  return /^text\/css$|(java|ecma)script$/.test(type);
}

/** A hash of the values that the app gave to the headers in `vary`. `language` is the browser's. */
export function chosenSelection(vary: string[], headers: Headers, language: string): Promise<string> {
  const isChosen = ([name, value]: [string, string]): boolean =>
    name === 'accept-language'
      ? value.split(/[,;]/, 1)[0]?.toLowerCase() !== language.toLowerCase()
      : !ADDED_BY_BROWSER.test(name);
  return digest(vary.length ? selectionOf(vary, new Headers([...headers].filter(isChosen))) : '');
}

/** Whether an Accept header takes a type. Any kind of JSON does for another, as APIs name theirs in many ways. */
export function admits(accept: string | null, type: string): boolean {
  const ranges = tokensOf(accept?.toLowerCase() || '*/*').map((range) => range.replace(/\s*;.*/s, ''));
  return ranges.some(
    (range) =>
      [type, '*/*', type.replace(/\/.*/, '/*')].includes(range) ||
      (range.endsWith('json') && type.endsWith('json')),
  );
}

/** The parts of a key, or of a key prefix. A URL holds no space, so the first one ends it. */
export function readKeyParts(key: string): {
  url: string;
  owner: string;
  hadCookies: boolean;
  readKey: string;
} {
  const end = key.indexOf(' ');
  const [owner, cookies, , readKey] = JSON.parse(prefixOf(key).slice(end + 1));
  return { url: key.slice(0, end), owner: JSON.stringify(owner), hadCookies: !!cookies, readKey };
}

/** Whether a read with this key prefix is the item's own user's, or on a route whose answers are shared. */
export function isFor(item: Item, prefix: string): boolean {
  const [saved, asked] = [readKeyParts(item.key), readKeyParts(prefix)];
  return saved.readKey === asked.readKey && (asked.owner === '0' || saved.owner === asked.owner);
}

/** The newest of a URL's items that answers a read. */
export async function pickItem(
  items: Item[],
  prefix: string,
  headers: Headers,
  language: string,
): Promise<Item | undefined> {
  for (const item of [...items].sort((one, other) => other.sentAt - one.sentAt)) {
    if (!isFor(item, prefix)) continue;
    // A server that does not vary by Accept gives the same whatever is asked for, but many forget to say so of a page.
    const mindsType = isPageType(item.type) || item.vary.includes('accept');
    if (mindsType && !admits(headers.get('accept'), item.type)) continue;
    if (item.selection === (await chosenSelection(item.vary, headers, language))) return item;
  }
  return undefined;
}
