import type { Holdfast } from '../../page/holdfast.js';
import { type Child, h } from '../../ui/dom.js';
import type { Tone } from '../explain.js';
import type { Recording } from '../recording.js';
import type { Redact } from '../redact.js';

/** What the panel gives its views. */
export interface Bench {
  hf: Holdfast;
  recording: Recording;
  redact: Redact;
  redraw(): void;
  /** Runs what a button stands for, and says `done`, or what went wrong. */
  act(work: () => Promise<unknown>, done: string): void;
}

/** One tab of the panel. */
export interface View {
  title: string;
  /** Asks the worker for what `draw` shows. Resolves with true if that changes as time passes. */
  load?(): Promise<boolean>;
  draw(): Child[];
}

/** More rows than this make every live update slow. The export has them all. */
const MAX_ROWS = 200;

export function rows<T>(items: T[], row: (item: T) => HTMLElement): Child[] {
  const more = items.length - MAX_ROWS;
  return [
    items.length > 0 && h('ul', { class: 'rows' }, ...items.slice(0, MAX_ROWS).map(row)),
    more > 0 && h('p', { class: 'empty' }, `${more} more are in the export.`),
  ];
}

export function badge(label: string, tone: Tone): HTMLElement {
  return h('span', { class: `badge ${tone}` }, label);
}

export function button(
  label: string,
  onclick: () => void,
  attributes: Record<string, string> = {},
): HTMLElement {
  return h('button', { type: 'button', onclick, ...attributes }, label);
}

export function note(...parts: (string | false | undefined)[]): HTMLElement {
  return h('span', { class: 'note' }, parts.filter(Boolean).join(' · '));
}

export function toolbar(...children: Child[]): HTMLElement {
  return h('div', { class: 'toolbar', 'data-key': 'toolbar' }, ...children);
}

export function empty(text: string): HTMLElement {
  return h('p', { class: 'empty' }, text);
}
