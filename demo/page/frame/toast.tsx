import type { JSX } from 'preact';
import { explain } from '../data/api.js';
import { Cell, useCell } from '../data/cell.js';

const SHOWN_MS = 6000;
const message = new Cell('');
let timer: ReturnType<typeof setTimeout> | undefined;

export function say(text: string): void {
  message.set(text);
  clearTimeout(timer);
  timer = setTimeout(() => message.set(''), SHOWN_MS);
}

export function sayError(error: Error): void {
  say(explain(error));
}

export function Toast(): JSX.Element {
  const text = useCell(message);
  return (
    <div class="toast" role="status">
      {text && <p>{text}</p>}
    </div>
  );
}
