import type { FontFaceReport } from '../../../src/link/api/shell.js';

/*
 * Browsers do not tell a page what a style sheet from another origin loads. So the fonts that the page has used are
 * looked up in the sheet, which lists many more that it has not.
 */

const URLS = /url\(\s*["']?([^"')\s]+)["']?\s*\)/g;

/** The same for a rule's descriptors as for the browser's spelling of them. */
function identityOf({ family, style, weight, unicodeRange }: FontFaceReport): string {
  const lowestWeight = weight === 'bold' ? 700 : Number.parseInt(weight, 10) || 400;
  const firstCharacter = Number.parseInt(unicodeRange.slice(2).replaceAll('?', '0'), 16) || 0;
  const name = family.replace(/["']/g, '').toLowerCase();
  return [name, /italic|oblique/.test(style), lowestWeight, firstCharacter].join();
}

function fontFileOf(rule: string, used: string[]): string | undefined {
  const descriptor = (name: string): string =>
    new RegExp(`[{;\\s]${name}\\s*:([^;}]*)`).exec(rule)?.[1]?.trim() ?? '';
  const identity = identityOf({
    family: descriptor('font-family'),
    style: descriptor('font-style'),
    weight: descriptor('font-weight'),
    unicodeRange: descriptor('unicode-range'),
  });
  const sources = Array.from(rule.matchAll(URLS), ([, url = '']) => url);
  // A browser takes the first format that it knows, and none knows Internet Explorer's.
  return used.includes(identity) ? sources.find((url) => !/\.eot\b/.test(url)) : undefined;
}

/** The sheets that a style sheet imports, and the files of those of its fonts that the page has used. */
export function loadedBy(
  css: string,
  base: string,
  fonts: FontFaceReport[],
): { url: string; code: boolean }[] {
  const rules = css.replace(/\/\*[\s\S]*?(\*\/|$)/g, '');
  const used = fonts.map(identityOf);
  const imports = Array.from(rules.matchAll(/@import\s*(?:url\(\s*)?["']?([^"')\s]+)/g), ([, url]) => url);
  const fontFiles = (rules.match(/@font-face\s*\{[^}]*/g) ?? []).map((rule) => fontFileOf(rule, used));

  function resolve(url: string | undefined, code: boolean): { url: string; code: boolean }[] {
    try {
      return url && !url.startsWith('data:') ? [{ url: new URL(url, base).href, code }] : [];
    } catch {
      return [];
    }
  }
  return [
    ...imports.flatMap((url) => resolve(url, true)),
    ...fontFiles.flatMap((url) => resolve(url, false)),
  ];
}
