import type { AdapterAnswer } from '../adapter.js';
import { type Page, scanHtml } from './scan.js';

const scanned = new WeakMap<AdapterAnswer, Page>();

export function isHtml({ headers }: Pick<AdapterAnswer, 'headers'>): boolean {
  return /^(text\/html|application\/xhtml)/i.test(headers.get('content-type') ?? '');
}

/** An answer's HTML, scanned once however many rules look at it. An answer of another type gives an empty page. */
export function pageIn(answer: AdapterAnswer): Page {
  const page = scanned.get(answer) ?? scanHtml((isHtml(answer) && answer.text) || '');
  scanned.set(answer, page);
  return page;
}

/** Whether it is a whole page, and not a word or a fragment. Express and PHP label even a bare "OK" as HTML. */
export function isWholePage(answer: AdapterAnswer): boolean {
  if (!isHtml(answer)) return false;
  if (answer.text === undefined) return true;
  const { tags, textOf } = pageIn(answer);
  const isDocument =
    /^\s*<!doctype html/i.test(answer.text) || tags.some(({ name }) => /^(html|head|body)$/.test(name));
  return (isDocument || tags[0]?.name === 'title') && !/^(ok|done|saved|success)[.!]?$/i.test(textOf());
}

export function isTurboStream(type: string | null): boolean {
  return /text\/vnd\.turbo-stream\.html/i.test(type ?? '');
}

/** A Turbo Stream's markup as it shows once it is applied: out of its templates, which would hide it. */
export function withoutTemplates(stream: string): string {
  return stream.replace(/<\/?template\s*>/gi, '');
}
