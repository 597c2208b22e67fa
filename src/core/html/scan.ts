/*
 * Finds a page's elements, their attributes and their text in one pass, as plain data that can neither run nor load
 * anything. It does not repair badly nested markup as a browser would.
 *
 * The browser's parser is of no use: a worker has no DOMParser, and in a page a policy of Trusted Types forbids it
 * and a strict CSP reports each inline style that it meets.
 */
import { basicEntity, decodeEntities, type EntityLookup } from './entities.js';

export interface Tag {
  name: string;
  attributes: Map<string, string>;
  parent: Tag | undefined;
  /** Its elements and its text, hidden or not. Entities in the text are not decoded. */
  children: (Tag | string)[];
  /** Whether its own markup, or an ancestor's, keeps it off the screen. Style sheets are not known. */
  hidden: boolean;
  /** Where its text starts and ends in the page's. */
  from: number;
  to?: number;
  /** The source in a `<script>`. */
  code?: string;
}

export interface Page {
  /** Every element, in the page's order. */
  tags: Tag[];
  /** The elements and the text that have no parent. */
  children: Tag['children'];
  /** The visible text of an element, or of the whole page. */
  textOf(tag?: Tag): string;
}

export interface ScanOptions {
  /** Default: only the names that escape markup, such as `amp`. */
  entity?: EntityLookup;
  /** Whether an element of this name ends a `<p>` that was left open. Default: only another `<p>` does. */
  endsParagraph?(name: string): boolean;
}

/** Bounds the recursion over a page that never closes its tags. */
const MAX_DEPTH = 200;
const VOID_ELEMENT = /^(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;
const NOT_MARKUP = /^(script|style|textarea)$/;
const ENDED_BY_SIBLING = /^(li|p|option|td|th|tr|dd|dt)$/;

function isHidden(name: string, attributes: Map<string, string>): boolean {
  return (
    /^(template|noscript)$/.test(name) ||
    attributes.has('hidden') ||
    /display:\s*none/i.test(attributes.get('style') ?? '') ||
    /(^|\s)(hidden|d-none|is-hidden)(\s|$)/.test(attributes.get('class') ?? '')
  );
}

/** The position after the next match of `ending`, or the end of the text. */
function skipPast(html: string, from: number, ending: RegExp): number {
  ending.lastIndex = from;
  return ending.test(html) ? ending.lastIndex : html.length;
}

function readAttributes(
  html: string,
  from: number,
  entity: EntityLookup,
): { attributes: Map<string, string>; end: number } {
  const attribute = /[\s/]*([^\s/>][^\s/>=]*)(?:\s*=\s*(?:"([^"]*)"?|'([^']*)'?|([^\s>]*)))?/y;
  const attributes = new Map<string, string>();
  let at = from;
  attribute.lastIndex = from;
  for (let found = attribute.exec(html); found; found = attribute.exec(html)) {
    const name = (found[1] as string).toLowerCase();
    if (!attributes.has(name))
      attributes.set(name, decodeEntities(found[2] ?? found[3] ?? found[4] ?? '', entity));
    at = attribute.lastIndex;
  }
  return { attributes, end: skipPast(html, at, />/g) };
}

export function scanHtml(html: string, { entity = basicEntity, endsParagraph }: ScanOptions = {}): Page {
  const opening = /<(?:!--|[!?]|(\/?)([a-z][^\s/>]*))/gi;
  const tags: Tag[] = [];
  const children: Tag['children'] = [];
  const open: Tag[] = [];
  let text = '';

  function close(name: string): void {
    const depth = open.findLastIndex((tag) => tag.name === name);
    if (depth >= 0) for (const tag of open.splice(depth)) tag.to = text.length;
  }

  function addText(source: string): void {
    const parent = open.at(-1);
    if (source) (parent?.children ?? children).push(source);
    if (!parent?.hidden) text += `${source} `;
  }

  function addTag(name: string, attributes: Map<string, string>): void {
    // HTML lets a page leave out some end tags.
    const current = open.at(-1)?.name;
    if (current === name && ENDED_BY_SIBLING.test(name)) close(name);
    else if (current === 'p' && endsParagraph?.(name)) close('p');
    const parent = open.at(-1);
    const hidden = !!parent?.hidden || isHidden(name, attributes);
    const tag: Tag = { name, attributes, parent, children: [], hidden, from: text.length };
    tags.push(tag);
    (parent?.children ?? children).push(tag);
    if (VOID_ELEMENT.test(name) || NOT_MARKUP.test(name) || open.length >= MAX_DEPTH) tag.to = tag.from;
    else open.push(tag);
  }

  for (let at = 0; at < html.length; ) {
    opening.lastIndex = at;
    const found = opening.exec(html);
    addText(html.slice(at, found?.index));
    if (!found) break;
    const name = found[2]?.toLowerCase();
    if (!name) {
      at = skipPast(html, opening.lastIndex, found[0] === '<!--' ? /-->/g : />/g);
      continue;
    }
    const { attributes, end } = readAttributes(html, opening.lastIndex, entity);
    if (found[1]) close(name);
    else addTag(name, attributes);
    at = !found[1] && NOT_MARKUP.test(name) ? skipPast(html, end, new RegExp(`</${name}\\s*>`, 'gi')) : end;
    if (!found[1] && name === 'script')
      (tags.at(-1) as Tag).code = html.slice(end, at).replace(/<\/script\s*>$/i, '');
  }

  return {
    tags,
    children,
    textOf: (tag) => decodeEntities(text.slice(tag?.from, tag?.to), entity).replace(/\s+/g, ' ').trim(),
  };
}

/** The element itself or its nearest ancestor that passes the test. */
export function closest(tag: Tag | undefined, test: (tag: Tag) => boolean): Tag | undefined {
  return !tag || test(tag) ? tag : closest(tag.parent, test);
}

export function formOf(tag: Tag): Tag | undefined {
  return closest(tag, ({ name }) => name === 'form');
}

/** Where a form posts to, or `undefined` if that is no URL. */
export function actionOf(form: Tag, pageUrl: string): URL | undefined {
  try {
    return new URL(form.attributes.get('action') ?? '', pageUrl);
  } catch {
    return undefined;
  }
}
