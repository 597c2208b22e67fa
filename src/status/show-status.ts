import { argument, fields, flag, optional } from '../core/config/check.js';
import type { Holdfast } from '../page/holdfast.js';
import { checkHoldfast } from '../ui/check-holdfast.js';
import { defineElement, type Source, TAG } from './element.js';
import { checkWords, type StatusWords } from './words.js';

/**
 * @example
 * const options: StatusOptions = { words: { offline: 'Du bist offline.' } };
 */
export interface StatusOptions {
  /** Replaces the English texts. An element's own `words` go before these. */
  words?: StatusWords;
  /** Whether to add an element while the page has none. Default: true. */
  add?: boolean;
}

/** A custom element can be defined only once in a page, so all calls of `showStatus` share this state. */
const source: Source = { connected: new Map() };
let stopLast: (() => void) | undefined;

/** Keeps one element at the end of the body for as long as the page has none of its own. Returns what ends that. */
function keepOneAdded(): () => void {
  const added = document.createElement(TAG);
  let timer: ReturnType<typeof setTimeout> | undefined;

  function settle(): void {
    // Until the page is parsed, its own element may still come.
    if (document.readyState === 'loading') return;
    // A tag that runs a second time knows nothing of the elements that its first run has brought to life.
    const hasNone = !source.connected.size && !document.querySelector(TAG);
    if (hasNone) (document.body ?? document.documentElement).append(added);
    else if (source.connected.size > 1) added.remove();
  }
  // Turbo and htmx take the element away with the body. It returns once they have finished.
  source.onMove = () => {
    clearTimeout(timer);
    timer = setTimeout(settle);
  };
  document.addEventListener('readystatechange', settle);
  settle();

  return () => {
    source.onMove = undefined;
    clearTimeout(timer);
    document.removeEventListener('readystatechange', settle);
    added.remove();
  };
}

function restartAll(): void {
  for (const restart of source.connected.values()) restart();
}

/**
 * Makes `<holdfast-status>` show the connection and the writes of `hf`, and adds one if the page has none. A second
 * call replaces the first. Returns the function that takes it away.
 *
 * @example
 * showStatus(await register({ worker: '/sw.js' }));
 */
export function showStatus(hf: Holdfast, options: StatusOptions = {}): () => void {
  argument(checkHoldfast, hf, 'hf');
  const { words, add } = fields(options, 'options', {
    words: optional(checkWords),
    add: optional(flag, true),
  });
  stopLast?.();
  Object.assign(source, { hf, words });
  restartAll();
  defineElement(source);
  const stopAdding = add ? keepOneAdded() : undefined;

  function stop(): void {
    if (stopLast !== stop) return;
    stopLast = undefined;
    stopAdding?.();
    source.hf = undefined;
    restartAll();
  }
  stopLast = stop;
  return stop;
}
