/*
 * A worker has no DOMParser, and a complete parser would double its size. This finds a page's elements, their
 * attributes and their visible text in one pass. It does not repair badly nested markup as a browser would.
 */

export interface Tag {
  name: string;
  attributes: Map<string, string>;
  parent: Tag | undefined;
  /** Whether its own markup, or an ancestor's, keeps it off the screen. Style sheets are not known. */
  hidden: boolean;
  /** Where its text starts and ends in the page's. */
  from: number;
  to?: number;
}

export interface Page {
  tags: Tag[];
  /** The visible text of an element, or of the whole page. */
  textOf(tag?: Tag): string;
}

const MAX_DEPTH = 200;
const EMPTY = /^(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;
const NOT_MARKUP = /^(script|style|textarea)$/;
const ENDED_BY_SIBLING = /^(li|p|option|td|th|tr|dd|dt)$/;
const NAMED_CHARACTERS: Record<string, string> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
  nbsp: ' ',
};

function decode(text: string): string {
  return text.replace(/&(?:#(x[\da-f]{1,5}|\d{1,6})|(amp|lt|gt|quot|apos|nbsp));/gi, (whole, code, name) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (NAMED_CHARACTERS[name] ?? whole),
  );
}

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

function readAttributes(html: string, from: number): { attributes: Map<string, string>; end: number } {
  const attribute = /[\s/]*([^\s/>][^\s/>=]*)(?:\s*=\s*(?:"([^"]*)"?|'([^']*)'?|([^\s>]*)))?/y;
  const attributes = new Map<string, string>();
  let at = from;
  attribute.lastIndex = from;
  for (let found = attribute.exec(html); found; found = attribute.exec(html)) {
    const name = (found[1] as string).toLowerCase();
    if (!attributes.has(name)) attributes.set(name, decode(found[2] ?? found[3] ?? found[4] ?? ''));
    at = attribute.lastIndex;
  }
  return { attributes, end: skipPast(html, at, />/g) };
}

export function scanHtml(html: string): Page {
  const opening = /<(?:!--|[!?]|(\/?)([a-z][^\s/>]*))/gi;
  const tags: Tag[] = [];
  const open: Tag[] = [];
  let text = '';

  function close(name: string): void {
    const depth = open.findLastIndex((tag) => tag.name === name);
    if (depth >= 0) for (const tag of open.splice(depth)) tag.to = text.length;
  }

  function add(name: string, attributes: Map<string, string>): void {
    if (ENDED_BY_SIBLING.test(name) && open.at(-1)?.name === name) close(name);
    const parent = open.at(-1);
    const hidden = !!parent?.hidden || isHidden(name, attributes);
    const tag: Tag = { name, attributes, parent, hidden, from: text.length };
    tags.push(tag);
    if (EMPTY.test(name) || NOT_MARKUP.test(name) || open.length >= MAX_DEPTH) tag.to = tag.from;
    else open.push(tag);
  }

  for (let at = 0; at < html.length; ) {
    opening.lastIndex = at;
    const found = opening.exec(html);
    if (!open.at(-1)?.hidden) text += `${html.slice(at, found?.index)} `;
    if (!found) break;
    const name = found[2]?.toLowerCase();
    if (!name) {
      at = skipPast(html, opening.lastIndex, found[0] === '<!--' ? /-->/g : />/g);
      continue;
    }
    const { attributes, end } = readAttributes(html, opening.lastIndex);
    if (found[1]) close(name);
    else add(name, attributes);
    at = !found[1] && NOT_MARKUP.test(name) ? skipPast(html, end, new RegExp(`</${name}\\s*>`, 'gi')) : end;
  }

  return { tags, textOf: (tag) => decode(text.slice(tag?.from, tag?.to)).replace(/\s+/g, ' ').trim() };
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
