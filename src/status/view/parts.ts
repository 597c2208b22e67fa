import { h } from '../../ui/dom.js';
import type { Action, Card } from '../card-state.js';
import type { Voice } from '../words.js';

/** What drawing needs from the panel. */
export interface View extends Voice {
  /** Draws again, and then moves the focus to what the selector finds, if one is given. */
  update(focus?: string): void;
  act(card: Card, action: Action): void;
  bodyOf(id: string): Promise<Response | undefined>;
}

const MAX_SHOWN = 100_000;

export function button(
  label: string,
  onclick: () => void,
  attributes: Record<string, string | undefined> = {},
): HTMLElement {
  return h('button', { type: 'button', part: 'button', onclick, ...attributes }, label);
}

/** Text from outside. A long one scrolls in a box of its own, which the keyboard must be able to reach. */
export function textBox(text: string, name: string): HTMLElement {
  const isLong = text.length > 200 || text.split('\n').length > 5;
  const scrolling = isLong ? { class: 'text long', tabindex: 0, role: 'group', 'aria-label': name } : {};
  const shown = text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text;
  return h('div', { class: 'text', dir: 'auto', ...scrolling }, shown);
}
