import { type Child, h } from '../../ui/dom.js';
import type { Card } from '../card-state.js';
import { nameForType } from '../read/body.js';
import type { Details, Field } from '../read/details.js';
import { button, textBox, type View } from './parts.js';

/** Up to this many fields are in sight at once. */
const FEW_FIELDS = 4;
const DOWNLOAD_WAIT_MS = 60_000;

function download(file: File): void {
  // With its own type, an attached HTML file that was opened would run as a page of this origin.
  const href = URL.createObjectURL(new Blob([file], { type: 'application/octet-stream' }));
  h('a', { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_WAIT_MS);
}

/** The button that gives an upload's file back. */
export function uploadedFile({ say, update, bodyOf }: View, card: Card): Child {
  const { id, fileName, sentBytes, createdAt } = card.write;
  async function save(): Promise<void> {
    const body = await bodyOf(id).catch(() => undefined);
    const blob = await body?.blob().catch(() => undefined);
    if (blob) download(new File([blob], fileName ?? nameForType(blob.type)));
    card.actionFailed = !blob;
    update();
  }
  const name = fileName ?? say('file', { time: createdAt });
  return sentBytes !== undefined && button(say('download', { name }), save, { class: 'file' });
}

function row({ say, update }: View, card: Card, { label, value }: Field, index: number): Child {
  const name = label || say('text');
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(value);
      card.copied = { index, word: 'copied' };
    } catch {
      card.copied = { index, word: 'notCopied' };
    }
    update();
  }
  return h(
    'div',
    { class: 'field' },
    h('dt', {}, name),
    h(
      'dd',
      {},
      textBox(value, name),
      button(say('copy'), copy, { 'aria-label': `${say('copy')}: ${name}` }),
      h('small', { 'aria-live': 'polite' }, card.copied?.index === index && say(card.copied.word)),
    ),
  );
}

/** What the person typed, to read and copy, and the files that they attached. */
export function entered(view: View, card: Card, { fields, files }: Details, mayOpen: boolean): Child {
  const count = fields.length + files.length;
  return (
    count > 0 &&
    h(
      'details',
      { 'data-key': 'entered', part: 'entered', open: mayOpen && count <= FEW_FIELDS ? '' : undefined },
      h('summary', {}, view.say('entered')),
      fields.length > 0 && h('dl', {}, ...fields.map((field, index) => row(view, card, field, index))),
      ...files.map((file) => button(view.say('download', file), () => download(file), { class: 'file' })),
    )
  );
}
