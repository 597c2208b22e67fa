import { h } from '../../ui/dom.js';
import { explainStep, verdictOf } from '../explain.js';
import { clock, counted, duration, shortUrl } from '../format.js';
import type { Recorded } from '../recording.js';
import { type Bench, badge, button, empty, note, rows, toolbar, type View } from './view.js';

function row(trace: Recorded): HTMLElement {
  const { id, method, url, route, status, durationMs, startedAt, steps } = trace;
  const { label, tone, why } = verdictOf(trace);
  const summary = h(
    'summary',
    { class: 'row' },
    badge(label, tone),
    h('code', {}, h('b', {}, method), ` ${shortUrl(url)}`),
    note(why, !!trace.times && `${trace.times} times`),
    h(
      'span',
      { class: 'end' },
      [status, durationMs !== undefined && duration(durationMs)].filter(Boolean).join(' · '),
    ),
  );
  const path = steps.map((step) =>
    h(
      'li',
      {},
      h('span', { class: 'end' }, `+${duration(step.afterMs)}`),
      h('b', {}, step.stage),
      h('span', {}, explainStep(step)),
    ),
  );
  const more = h(
    'div',
    { class: 'more' },
    note(`Started ${clock(startedAt)}`, `route ${route}`),
    path.length > 0 && h('ol', {}, ...path),
  );
  return h('li', { 'data-key': id }, h('details', {}, summary, more));
}

export function requestsView({ recording, redraw }: Bench): View {
  let filter = '';

  function oninput(event: Event): void {
    filter = (event.target as HTMLInputElement).value;
    redraw();
  }

  function clear(): void {
    recording.clear();
    redraw();
  }

  function matches(trace: Recorded): boolean {
    const text =
      `${verdictOf(trace).label} ${trace.method} ${shortUrl(trace.url)} ${trace.status ?? ''}`.toLowerCase();
    return filter
      .toLowerCase()
      .split(' ')
      .every((word) => text.includes(word));
  }

  return {
    title: 'Requests',
    draw() {
      const all = recording.requests().reverse();
      const shown = filter ? all.filter(matches) : all;
      return [
        toolbar(
          h('input', {
            type: 'search',
            'aria-label': 'Filter requests',
            placeholder: 'Filter',
            value: filter,
            oninput,
          }),
          note(`${filter && `${shown.length} of `}${counted(all.length, 'request')}`),
          button('Clear', clear),
        ),
        ...rows(shown, row),
        !shown.length &&
          empty(
            all.length
              ? 'No request matches the filter.'
              : 'Requests that match a route appear here, from every tab.',
          ),
      ];
    },
  };
}
