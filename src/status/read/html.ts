import { decodeEntities } from './entities.js';

/**
 * An element of a server's page, as plain data. The browser's parsers are of no use here: a policy of Trusted Types
 * forbids them, and a strict CSP reports each inline style that they meet. Plain data can neither run nor load anything.
 */
export interface Tag {
  name: string;
  attributes: Map<string, string>;
  children: (Tag | string)[];
  parent?: Tag;
}

const VOID = /^(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;
/** What is inside these is not markup, and is not shown as the page's text. */
const RAW = /^(script|style|textarea|title|noscript|iframe)$/;
const BLOCK =
  /^(p|div|[uod]l|li|d[td]|h[1-6]|br|hr|tr|table|form|fieldset|section|article|main|header|footer|pre|blockquote)$/;
const UNSEEN = /^(template|select|datalist|button|svg|nav)$/;
/** Bounds the recursion over a page that never closes its tags. */
const MAX_DEPTH = 200;

function readAttributes(source: string): Tag['attributes'] {
  const found = source.matchAll(/([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?/g);
  return new Map(
    Array.from(found, ([, name = '', double, single, bare]) => [
      name.toLowerCase(),
      decodeEntities(double ?? single ?? bare ?? ''),
    ]),
  );
}

/** HTML lets a page leave out some end tags. */
function endsBefore(open: string, next: string): boolean {
  return open === 'p'
    ? BLOCK.test(next) && next !== 'br'
    : open === next && /^(li|option|t[dhr])$/.test(open);
}

export function parseHtml(source: string): Tag {
  const root: Tag = { name: '', attributes: new Map(), children: [] };
  const open = [root];
  const top = (): Tag => open.at(-1) ?? root;
  // A comment, a doctype, a tag or text. Each may end with the source, so the time stays linear.
  const tokens =
    /<!--.*?(?:-->|$)|<[!?][^>]*>?|<(\/?)([a-z][^\s/>]*)((?:=\s*"[^"]*"|=\s*'[^']*'|[^>])*)>?|(.[^<]*)/gis;

  for (let token = tokens.exec(source); token; token = tokens.exec(source)) {
    const [, closing, tagName, attributes = '', text] = token;
    const name = tagName?.toLowerCase();
    if (text) top().children.push(decodeEntities(text));
    if (!name) continue;
    if (closing) {
      const depth = open.findLastIndex((tag) => tag.name === name);
      if (depth > 0) open.length = depth;
    } else if (RAW.test(name)) {
      const end = new RegExp(`</${name}|$`, 'gi');
      end.lastIndex = tokens.lastIndex;
      tokens.lastIndex = end.exec(source)?.index ?? source.length;
      top().children.push({ name, attributes: readAttributes(attributes), children: [], parent: top() });
    } else {
      if (endsBefore(top().name, name)) open.pop();
      const tag: Tag = { name, attributes: readAttributes(attributes), children: [], parent: top() };
      top().children.push(tag);
      if (!VOID.test(name) && open.length < MAX_DEPTH) open.push(tag);
    }
  }
  return root;
}

export function isUnseen({ name, attributes }: Tag): boolean {
  return (
    UNSEEN.test(name) || attributes.has('hidden') || /display:\s*none/i.test(attributes.get('style') ?? '')
  );
}

export function classesOf(tag: Tag): string[] {
  return tag.attributes.get('class')?.split(/\s+/) ?? [];
}

/** The outermost tags inside `tag` that pass the test, in the page's order. */
export function findTags(tag: Tag, test: (tag: Tag) => boolean): Tag[] {
  return tag.children.flatMap((child) => {
    if (typeof child === 'string') return [];
    return test(child) ? [child] : findTags(child, test);
  });
}

function rawText(node: Tag | string): string {
  if (typeof node === 'string') return node.replace(/\s+/g, ' ');
  if (isUnseen(node)) return '';
  const gap = BLOCK.test(node.name) ? '\n' : /^(t[dh]|label)$/.test(node.name) ? ' ' : '';
  return gap + node.children.map(rawText).join('') + gap;
}

/** What a reader would see of a tag, a line for each block. */
export function linesOf(tag: Tag): string[] {
  return rawText(tag)
    .split('\n')
    .map((line) => line.replace(/ +/g, ' ').trim())
    .filter(Boolean);
}
