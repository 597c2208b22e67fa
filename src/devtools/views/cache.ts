import type { CacheEntry, CacheStats } from '../../link/api/cache.js';
import { h } from '../../ui/dom.js';
import { bytes, clock, counted, shortUrl } from '../format.js';
import { type Bench, button, empty, note, rows, toolbar, type View } from './view.js';

const SEGMENTS = [
  ['window', 'Window', 'new arrivals'],
  ['probation', 'Probation', 'first to be evicted'],
  ['protected', 'Protected', 'read again since admission'],
] as const;

function figures({ hits, misses, entries, bytes: size, evictions }: CacheStats): HTMLElement {
  const shown = {
    'Hit ratio': hits + misses ? `${Math.round((100 * hits) / (hits + misses))}%` : '–',
    Hits: hits,
    Misses: misses,
    Entries: entries,
    Size: bytes(size),
    Evictions: evictions,
  };
  const pairs = Object.entries(shown).map(([name, value]) =>
    h('div', {}, h('dt', {}, name), h('dd', {}, `${value}`)),
  );
  return h('dl', {}, ...pairs);
}

function row({ url, bytes: size, tags, receivedAt, expiresAt }: CacheEntry): HTMLElement {
  return h(
    'li',
    { class: 'row bare' },
    h('code', {}, shortUrl(url)),
    note(
      `Received ${clock(receivedAt)}`,
      expiresAt <= Date.now() && 'expired',
      tags.length > 0 && `tags ${tags.join(', ')}`,
    ),
    h('span', { class: 'end' }, bytes(size)),
  );
}

export function cacheView({ hf, redact, act }: Bench): View {
  let stats: CacheStats;
  let entries: CacheEntry[];

  return {
    title: 'Cache',
    async load() {
      [stats, entries] = await Promise.all([hf.cache.stats(), hf.cache.entries()]);
      entries.sort((one, other) => other.receivedAt - one.receivedAt);
      return false;
    },
    draw() {
      const segments = SEGMENTS.flatMap(([segment, title, meaning]) => {
        const held = entries.filter((entry) => entry.segment === segment);
        const size = held.reduce((sum, entry) => sum + entry.bytes, 0);
        const heading = h(
          'h3',
          {},
          `${title} `,
          note(counted(held.length, 'entry', 'entries'), bytes(size), meaning),
        );
        return h('div', { 'data-key': segment }, heading, ...rows(held, (entry) => row(redact(entry))));
      });
      return [
        toolbar(
          figures(stats),
          button('Clear cache', () => act(() => hf.cache.clear(), 'The cache is empty.')),
        ),
        ...(entries.length ? segments : [empty('Nothing is stored.')]),
      ];
    },
  };
}
