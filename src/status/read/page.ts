import type { Tag } from '../../core/html/scan.js';
import { classesOf, findTags, isUnseen, linesOf, parseHtml } from './html.js';
import { unmarkedProblems } from './unmarked-problems.js';

/** One sentence in which the server says what is wrong. */
export interface Problem {
  /** The field that it is about, where the answer makes that plain. */
  field?: string;
  text: string;
}

/** What a page says of one of its form's fields. */
export interface Control {
  type: string;
  label?: string;
}

export interface Reading {
  problems: Problem[];
  /** All that the answer says, as plain text. */
  text: string;
  /** By the field's name. A refused form usually comes back whole, with the labels that the person saw. */
  controls?: Map<string, Control>;
}

const ERROR_CLASS =
  /^(errorlist|errornote|invalid-feedback|alert-danger|mw-message-box-error|cdx-message--error|errorbox|mw-explainconflict)$/;
/** Pages also give `role="alert"` to good news. */
const CALM_CLASS = /(^|-)(success|info|notice)$/;
const FIELD_ERROR_CLASS = /^(errorlist|invalid-feedback)$/;
const MAX_PROBLEMS = 50;

const hasClass = (tag: Tag, pattern: RegExp): boolean => classesOf(tag).some((name) => pattern.test(name));
const isLabel = ({ name }: Tag): boolean => name === 'label';
const isInvalid = (tag: Tag): boolean => hasClass(tag, /^is-invalid$/);
const labelText = (label: Tag): string | undefined => linesOf(label)[0]?.replace(/[ :*]{1,4}$/, '');

function isError(tag: Tag): boolean {
  return (
    hasClass(tag, ERROR_CLASS) ||
    tag.attributes.get('id') === 'error_explanation' ||
    (!!tag.parent && hasClass(tag.parent, /^messagelist$/) && hasClass(tag, /^(warning|error)$/)) ||
    (tag.attributes.get('role') === 'alert' && !hasClass(tag, CALM_CLASS))
  );
}

/** Bootstrap's forms may carry a message for every field, and its CSS shows those beside an invalid one. */
function isDormant(tag: Tag): boolean {
  if (!hasClass(tag, /^invalid-feedback$/) || hasClass(tag, /^d-block$/)) return false;
  return !tag.parent?.children.some((sibling) => typeof sibling !== 'string' && isInvalid(sibling));
}

/** A field's error shares a small container with its label. Among several labels, a guess could mislead. */
function fieldOf(error: Tag): string | undefined {
  if (!hasClass(error, FIELD_ERROR_CLASS) || hasClass(error, /^non(field|form)$/)) return undefined;
  for (const container of [error.parent, error.parent?.parent]) {
    const [label, another] = container ? findTags(container, isLabel) : [];
    if (label) return another ? undefined : labelText(label);
  }
  return undefined;
}

function problemsOf(page: Tag): Problem[] {
  const marksInvalid = findTags(page, isInvalid).length > 0;
  return findTags(page, (tag) => isUnseen(tag) || isError(tag))
    .filter((tag) => linesOf(tag).length && !(marksInvalid && isDormant(tag)))
    .slice(0, MAX_PROBLEMS)
    .flatMap((tag) => {
      const field = fieldOf(tag);
      return linesOf(tag).map((text) => ({ field, text }));
    });
}

function controlsOf(page: Tag): Map<string, Control> {
  const labels = new Map(findTags(page, isLabel).map((tag) => [tag.attributes.get('for'), labelText(tag)]));
  const controls = new Map<string, Control>();
  for (const { attributes } of findTags(page, ({ name }) => /^(input|select|textarea)$/.test(name))) {
    const name = attributes.get('name') ?? '';
    const type = attributes.get('type')?.toLowerCase() ?? 'text';
    // Boxes that share a name are labelled with their choices, not with the question.
    const isChoice = controls.has(name) && controls.get(name)?.type !== 'hidden';
    if (controls.get(name)?.type === 'password') continue;
    controls.set(name, { type, label: isChoice ? undefined : labels.get(attributes.get('id') ?? '') });
  }
  return controls;
}

/** Reads an HTML answer: its form's errors by the conventions of common frameworks, its fields and its text. */
export function readPage(source: string, status = 200): Reading {
  const page = parseHtml(source);
  const [main = page] = findTags(
    page,
    (tag) => tag.name === 'main' || tag.attributes.get('id') === 'content',
  );
  const marked = problemsOf(page);
  const isRefusal = status >= 400 && status < 500;
  const problems = !marked.length && isRefusal ? unmarkedProblems(main).map((text) => ({ text })) : marked;
  return { problems, text: linesOf(main).join('\n'), controls: controlsOf(page) };
}
