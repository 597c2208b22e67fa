import { decodeEntities } from '../../core/html/entities.js';
import { scanHtml, type Tag } from '../../core/html/scan.js';
import { commonEntity } from './entities.js';

/** A browser shows nothing of what is inside these as part of the page. */
const OPAQUE = /^(title|noscript|iframe)$/;
const BLOCK =
  /^(p|div|[uod]l|li|d[td]|h[1-6]|br|hr|tr|table|form|fieldset|section|article|main|header|footer|pre|blockquote)$/;
const UNSEEN = /^(template|select|datalist|button|svg|nav)$/;

/** A page as a tree under one nameless root, so that the top of a fragment has a parent like any other element. */
export function parseHtml(source: string): Tag {
  const { tags, children } = scanHtml(source, {
    entity: commonEntity,
    endsParagraph: (name) => BLOCK.test(name) && name !== 'br',
  });
  const root: Tag = { name: '', attributes: new Map(), parent: undefined, children, hidden: false, from: 0 };
  for (const tag of tags) {
    tag.parent ??= root;
    if (OPAQUE.test(tag.name)) tag.children = [];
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
  if (typeof node === 'string') return decodeEntities(node, commonEntity).replace(/\s+/g, ' ');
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
