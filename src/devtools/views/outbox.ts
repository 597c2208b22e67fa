import type { WriteInfo } from '../../link/api/outbox.js';
import { h } from '../../ui/dom.js';
import { bytes, clock, counted, shortUrl } from '../format.js';
import { type Bench, badge, button, empty, note, rows, toolbar, type View } from './view.js';

export function outboxView({ hf, redact, act, redraw }: Bench): View {
  let writes: WriteInfo[];
  let doomed: string | undefined;

  function ask(id: string | undefined): void {
    doomed = id;
    redraw();
  }

  /** "Keep" takes the place of "Discard", so that a double click or a held key loses nothing. */
  function actions({ id }: WriteInfo, name: string): HTMLElement[] {
    const named = (label: string, onclick: () => void, tone = ''): HTMLElement =>
      button(label, onclick, { 'aria-label': `${label}: ${name}`, class: tone });
    const retry = (): void => act(() => hf.outbox.retry(id), `Retrying ${name}.`);
    const discard = (): void => act(() => hf.outbox.discard(id), `Discarded ${name}.`);
    return doomed === id
      ? [named('Discard for good', discard, 'bad'), named('Keep', () => ask(undefined))]
      : [named('Retry', retry), named('Discard', () => ask(id))];
  }

  function row(write: WriteInfo): HTMLElement {
    const { id, method, url, state, reason, status, attempts, retryAt, heldBy, bytes: size } = redact(write);
    return h(
      'li',
      { class: 'row write', 'data-key': id },
      badge(state, state === 'failed' ? 'bad' : state === 'sending' ? 'plain' : 'waiting'),
      h('code', {}, h('b', {}, method), ` ${shortUrl(url)}`),
      note(
        heldBy ? 'held by an older write' : reason !== 'status' && reason,
        !!status && `answered ${status}`,
        counted(attempts, 'attempt'),
        state === 'pending' && !!retryAt && `next at ${clock(retryAt)}`,
        write.sentBytes === undefined ? bytes(size) : `${bytes(write.sentBytes)} of ${bytes(size)}`,
      ),
      h('span', { class: 'end' }, ...actions(write, `${method} ${shortUrl(url)}`)),
    );
  }

  return {
    title: 'Outbox',
    async load() {
      writes = await hf.outbox.list();
      return writes.some(({ state }) => state === 'pending' || state === 'sending');
    },
    draw: () => [
      toolbar(
        note(counted(writes.length, 'undelivered write')),
        button('Send now', () => act(() => hf.outbox.flush(), 'Sent what could be sent.')),
      ),
      ...rows(writes, row),
      !writes.length && empty('No write is waiting.'),
    ],
  };
}
