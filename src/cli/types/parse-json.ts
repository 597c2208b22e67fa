import { HoldfastError } from '../../core/errors.js';
import type { Source } from './read-source.js';

/** True if `text` is JSON, or would be with more after it. */
function mayGoOn(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch (error) {
    const { message } = error as Error;
    return /end of JSON/.test(message) || Number(/position (\d+)/.exec(message)?.[1]) >= text.length;
  }
}

/** Searched for, because V8 leaves the position out of some messages. */
function faultIn(text: string): number {
  let [sound, broken] = [0, text.length];
  while (broken - sound > 1) {
    const middle = (sound + broken) >> 1;
    if (mayGoOn(text.slice(0, middle))) sound = middle;
    else broken = middle;
  }
  return sound;
}

/** A source's JSON, or an error that names the line and what stands there. */
export function parseJson({ name, text }: Source): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const refuse = (problem: string, remedy: string): HoldfastError =>
      new HoldfastError('unsupported', `${name} ${problem}.`, remedy, cause);
    if (!text.trim()) throw refuse('is empty', 'Give an OpenAPI document or a JSON response.');
    if (/^\s*</.test(text))
      throw refuse('is HTML or XML', 'Give the JSON or YAML itself, not a page that shows it.');
    if (mayGoOn(text)) throw refuse('is JSON that ends too soon', 'Check that all of it was saved.');
    const at = faultIn(text);
    const lines = text.slice(0, at).split('\n');
    const place = `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
    const found = JSON.stringify(text.slice(at, at + 20).split('\n')[0] || '\n');
    throw refuse(
      `is not JSON: ${found} is unexpected at ${place}`,
      'JSON has straight double quotes, and no comments or trailing commas. YAML must have an "openapi:" line.',
    );
  }
}
