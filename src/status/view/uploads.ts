import type { WriteInfo } from '../../link/api/outbox.js';
import { type Child, h } from '../../ui/dom.js';
import type { View } from './parts.js';

const MAX_SHOWN = 3;

function row({ say, lang }: View, { id, bytes, sentBytes = 0, fileName, createdAt }: WriteInfo): Child {
  const name = fileName ?? say('file', { time: createdAt });
  // Rounded down, so that it never says 100% of a file that is not all there.
  const share = Math.floor((100 * sentBytes) / bytes) / 100;
  return h(
    'li',
    { 'data-key': id, part: 'upload' },
    h('span', { dir: 'auto' }, name),
    h('span', { 'aria-hidden': 'true' }, share.toLocaleString(lang, { style: 'percent' })),
    h('progress', { max: bytes, value: sentBytes, 'aria-label': name }),
  );
}

/** A bar for each of the first few uploads, those that have begun ahead of those that have not. */
export function drawUploads(view: View, uploads: WriteInfo[]): Child {
  const shown = uploads
    .filter(({ bytes, sentBytes = 0 }) => sentBytes < bytes)
    .sort((one, other) => Number(!one.sentBytes) - Number(!other.sentBytes))
    .slice(0, MAX_SHOWN);
  return shown.length > 0 && h('ul', { class: 'uploads' }, ...shown.map((write) => row(view, write)));
}
