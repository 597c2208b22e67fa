import { scanHtml, type Tag } from '../../../../src/core/html/scan.js';
import { withoutFragment } from '../../../../src/core/url-parts.js';
import { isPageType } from './matching.js';

/** A file that a page, a style sheet or a script names. */
export interface NamedFile {
  url: string;
  /** `code` is a script or a style sheet that is sure to be loaded. A `guess` is a name in a script, which may be no URL. */
  kind: 'code' | 'asset' | 'guess';
}

type Reference = [address: string | undefined, kind: NamedFile['kind']];

const CSS_URL = /url\(\s*(?:"([^"]*)"|'([^']*)'|([^"'()\s]+))\s*\)/g;
const SCRIPT_TYPE = /^(|module|\w+\/(java|ecma)script)$/i;

function urlsInCss(css: string): string[] {
  return Array.from(css.matchAll(CSS_URL), ([, double, single, bare = '']) => double ?? single ?? bare);
}

function inStyleSheet(source: string): Reference[] {
  const references: Reference[] = [];
  const rest = source
    .replace(/\/\*[\s\S]*?(\*\/|$)/g, '')
    .replace(
      /@import\s*(?:url\(\s*)?(?:"([^"]*)"|'([^']*)'|([^"'();\s]+))/g,
      (_rule, double, single, bare) => {
        references.push([double ?? single ?? bare, 'code']);
        return '';
      },
    )
    .replace(/@font-face\s*\{[^}]*/g, (rule) => {
      // A browser takes the first format that it knows, and none knows Internet Explorer's.
      references.push([urlsInCss(rule).find((url) => !/\.eot\b/.test(url)), 'asset']);
      return '';
    });
  return [...references, ...urlsInCss(rest).map((url): Reference => [url, 'asset'])];
}

/** Imports, the scripts of web workers, and whatever else is spelt as the path of a script or a style sheet. */
function inScript(source: string): Reference[] {
  const paths = source.matchAll(
    /["'`](\.{0,2}\/[\w@%~+/.[\]()-]{1,300}\.(?:m?js|css|wasm)(?:\?[\w=&.-]{0,100})?)\\?["'`]/g,
  );
  const imports = source.matchAll(
    /\b(?:from|import)\s?\(?["'`]((?:\.{0,2}|https?:\/)\/[^"'`\s$]{1,300})["'`]/g,
  );
  return [...imports, ...paths].map(([, address]) => [address, 'guess']);
}

/** A candidate's URL may hold commas, but no white space. */
function inSourceSet(sourceSet = ''): Reference[] {
  const candidates = sourceSet.matchAll(/[\s,]*(\S+?)(?:,+(?=\s|$)|\s[^,]*|$)/gy);
  return Array.from(candidates, ([, address]) => [address, 'asset']);
}

function inLink(attributes: Tag['attributes']): Reference[] {
  const relations = attributes.get('rel')?.toLowerCase().split(/\s+/) ?? [];
  const isPreload =
    relations.includes('preload') && /^(script|style|font|image)$/.test(attributes.get('as') ?? '');
  if (relations.includes('stylesheet') || relations.includes('modulepreload'))
    return [[attributes.get('href'), 'code']];
  return isPreload || relations.includes('icon') || relations.includes('manifest')
    ? [[attributes.get('href'), 'asset']]
    : [];
}

function inTag({ name, attributes, parent }: Tag): Reference[] {
  const source = attributes.get('src');
  // What is for browsers without scripts is mostly there to count visits.
  if (parent?.name === 'noscript') return [];
  switch (name) {
    case 'script':
      return SCRIPT_TYPE.test(attributes.get('type') ?? '') && !attributes.has('nomodule')
        ? [[source, 'code']]
        : [];
    case 'link':
      return inLink(attributes);
    case 'img':
      return [[source, 'asset'], ...inSourceSet(attributes.get('srcset'))];
    case 'source':
      return inSourceSet(attributes.get('srcset'));
    case 'video':
      return [[attributes.get('poster'), 'asset']];
    case 'track':
      return [[source, 'asset']];
    case 'use':
    case 'image':
      return [[attributes.get('href') ?? attributes.get('xlink:href'), 'asset']];
    default:
      // A custom element may load its own code, as an island does.
      return name.includes('-') ? inScript(JSON.stringify([...attributes.values()])) : [];
  }
}

function resolved(address: string | undefined, base: string): string | undefined {
  try {
    const url = address?.trim().replace(/#.*/s, '') && new URL(address, base);
    return url && /^https?:$/.test(url.protocol) && !url.username && !url.password
      ? withoutFragment(url.href)
      : undefined;
  } catch {
    // What is not a URL names no file.
    return undefined;
  }
}

function inPage(html: string, url: string): { references: Reference[]; base: string } {
  const { tags } = scanHtml(html);
  const baseTag = tags.find(({ name, attributes }) => name === 'base' && attributes.has('href'));
  const inline = Array.from(
    html.matchAll(/<(script|style)\b([\s\S]*?)(?:<\/\1|$)/gi),
    ([, name = '', rest = '']) =>
      (name.toLowerCase() === 'style' ? inStyleSheet : inScript)(rest.slice(rest.indexOf('>'))),
  );
  const styled = tags.flatMap(({ attributes }) => inStyleSheet(attributes.get('style') ?? ''));
  return {
    references: [...tags.flatMap(inTag), ...styled, ...inline.flat()],
    base: resolved(baseTag?.attributes.get('href'), url) ?? url,
  };
}

/** The files that a page, a style sheet or a script at `url` loads, as far as its text tells. Audio and video are left out. */
export function filesNamedIn(text: string, type: string, url: string): NamedFile[] {
  const { references, base } = isPageType(type)
    ? inPage(text, url)
    : { references: (type === 'text/css' ? inStyleSheet : inScript)(text), base: url };
  const files = new Map<string, NamedFile>();
  for (const [address, kind] of references) {
    const found = resolved(address, base);
    if (found && found !== url && (kind === 'code' || !files.has(found)))
      files.set(found, { url: found, kind });
  }
  return [...files.values()];
}
