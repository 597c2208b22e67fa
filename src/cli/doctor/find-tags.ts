import { closest, type Page, type Tag } from '../../core/html/scan.js';
import type { Attributes } from '../../drop-in/attributes.js';

/** A script tag that loads holdfast.js. */
export interface HoldfastTag {
  src: string;
  /** By their names in HTML. */
  attributes: Map<string, string>;
  /** Its element, unless a script of the page's adds it later. */
  element?: Tag;
}

/** A build may put a hash in the name. */
const FILE_NAME = /^[^?#]*\bholdfast([.-][\w.-]{1,80})?\.js([?#]|$)/;
const JSON_STRING = /"(?:\\.|[^"\\])*"/.source;
/** An object with none inside it, and the string that comes before it in a list. */
const DESCRIPTION = new RegExp(`(?:\\[("[^"]*"),)?(\\{(?:${JSON_STRING}|[^{}"])*\\})`, 'g');
/** How far from the file's name a tag's description is looked for. A tag's configuration is at most 7,000 characters. */
const REACH = 10_000;

function parsed(json: string | undefined): unknown {
  try {
    return JSON.parse(json ?? '');
  } catch {
    return undefined;
  }
}

function isOurs(attributes: Map<string, string>): boolean {
  const src = attributes.get('src');
  return !!src && (FILE_NAME.test(src) || attributes.has('data-shell') || attributes.has('data-outbox'));
}

function describedIn(text: string): HoldfastTag[] {
  return [...text.matchAll(DESCRIPTION)].flatMap(([, before, object]) => {
    const properties = Object.entries({ src: parsed(before) ?? '', ...(parsed(object) as object) });
    // React's payload spells out a property that is not set.
    const given = properties.filter(([, value]) => value !== null && value !== '$undefined');
    const attributes = new Map(given.map(([name, value]) => [name.toLowerCase(), String(value)]));
    return isOurs(attributes) ? { src: attributes.get('src') ?? '', attributes } : [];
  });
}

/**
 * The tags that a framework adds in the browser, as `next/script` does. The page carries their properties as JSON in
 * an inline script: `["/holdfast.js", {...}]`, or `{"src": "/holdfast.js", ...}`, which may itself be inside a string.
 */
function addedByScript(html: string): HoldfastTag[] {
  const at = html.search(/["'][^"'<>\s]{0,300}\bholdfast[\w.-]{0,80}\.js[^"'<>\s]{0,300}\\?"(,|\})/);
  if (at < 0) return [];
  const near = html.slice(Math.max(0, at - REACH), at + REACH);
  const unescaped = near.replace(/\\(["\\])/g, '$1');
  return [near, unescaped].flatMap(describedIn).slice(0, 1);
}

export function findTags({ tags }: Page, html: string): HoldfastTag[] {
  const isInert = (tag: Tag): boolean => !!closest(tag, ({ name }) => /^(template|noscript)$/.test(name));
  const written = tags
    .filter((tag) => tag.name === 'script' && isOurs(tag.attributes) && !isInert(tag))
    .map((element) => ({
      src: element.attributes.get('src') ?? '',
      attributes: element.attributes,
      element,
    }));
  return written.length ? written : addedByScript(html);
}

/** The tag's `dataset`, without the attributes that JSX has switched off. */
export function datasetOf({ attributes }: HoldfastTag): Attributes {
  const camelCase = (name: string): string => name.replace(/-([a-z])/g, (_, letter) => letter.toUpperCase());
  const data = [...attributes].filter(([name]) => name.startsWith('data-'));
  const on = data.filter(([name, value]) => value !== 'false' || name === 'data-user');
  return Object.fromEntries(on.map(([name, value]) => [camelCase(name.slice('data-'.length)), value]));
}
