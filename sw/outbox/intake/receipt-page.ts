import { within } from '../../../src/link/deadline.js';
import { RECEIPT_PATH } from '../../../src/link/names.js';
import { plainPage } from '../../kernel/plain-page.js';
import { credentialsOf } from '../rules/holds.js';
import type { Write } from '../rules/write.js';
import type { OutboxState } from '../state.js';

const READ_WAIT_MS = 2000;

const WORDS = {
  waiting: [
    'Saved on this device',
    'The site cannot be reached just now, so what you entered is kept here. It will be sent by itself as soon as the site answers.',
    'There is no need to enter it again.',
  ],
  'signed-out': [
    'Saved on this device',
    'You have been signed out of the site, so what you entered is kept here. It will be sent by itself once you have signed in again.',
  ],
  sent: ['Sent', 'The site has received what you entered.'],
  refused: [
    'Not saved by the site',
    'The site did not accept what you entered. It is still kept on this device.',
  ],
  unconfirmed: [
    'Sent, but not confirmed',
    'The site did not say whether it saved what you entered. Look there before you enter it again. It is still kept on this device.',
  ],
  unknown: [
    'Nothing is waiting here',
    'What was entered has been sent or removed, or belongs to someone else.',
  ],
} satisfies Record<string, [string, ...string[]]>;

type Kind = keyof typeof WORDS;

export function receiptPageUrl(scope: string, id: string, back: string | undefined): string {
  return `${new URL(RECEIPT_PATH, scope)}?${new URLSearchParams({ write: id, ...(back && { back }) })}`;
}

export function isReceiptPage(scope: string, { method, url }: Request): boolean {
  return (
    url.includes(RECEIPT_PATH) &&
    url.startsWith(`${new URL(RECEIPT_PATH, scope)}?`) &&
    /^(GET|HEAD)$/.test(method)
  );
}

function kindOfStored({ passed }: OutboxState, write: Write): Kind {
  const { state, reason, lane } = write;
  if (state === 'failed')
    return /^(unconfirmed|redirect|opaque|network)$/.test(`${reason}`) ? 'unconfirmed' : 'refused';
  return state === 'paused' || passed.in(lane).holds.isPaused(lane, credentialsOf(write))
    ? 'signed-out'
    : 'waiting';
}

async function kindOf(state: OutboxState, id: string): Promise<Kind> {
  const user = await state.user();
  const [write, result] = await state.store.use((db) => {
    const transaction = db.transaction(['writes', 'results']);
    return Promise.all([
      transaction.objectStore('writes').index('id').get(id),
      transaction.objectStore('results').get(id),
    ]);
  });
  if (write && write.user === user) return kindOfStored(state, write);
  if (write) return user === undefined ? 'signed-out' : 'unknown';
  return result?.at && (result.user ?? user) === user ? 'sent' : 'unknown';
}

/** The page on which a queued form ends. It follows its write, and shows nothing of what was entered. */
export async function receiptPage(state: OutboxState, request: Request): Promise<Response> {
  const { searchParams } = new URL(request.url);
  // Slow or failing storage changes nothing about the write, which was stored before this page was asked for.
  const stillWaiting = (): Kind => 'waiting';
  const kind = await within(
    READ_WAIT_MS,
    kindOf(state, searchParams.get('write') ?? '').catch(stillWaiting),
    stillWaiting,
  );
  const [title, ...paragraphs] = WORDS[kind];
  // Anyone can make a link to this page, so the way back never leaves the origin.
  const back = searchParams.get('back');
  const href = back?.startsWith(new URL('/', state.scope).href) ? back : state.scope;
  return plainPage({
    kind,
    status: 200,
    title,
    paragraphs,
    links: [{ text: 'Go back', href }],
    refreshes: true,
  });
}
