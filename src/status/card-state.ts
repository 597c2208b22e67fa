import type { OutboxApi, WriteInfo } from '../link/api/outbox.js';
import { passwordFields } from './password-fields.js';
import { type Details, readDetails } from './read/details.js';
import type { Word } from './words.js';

export type Action = 'retry' | 'discard' | 'keepMine';

/** A write that the panel shows, and the state of its card's controls. */
export interface Card {
  write: WriteInfo;
  details?: Details | 'unavailable';
  /** The action that the person has been asked to confirm. */
  asking?: Action;
  busy?: boolean;
  /** How the last copy went, and of which field. */
  copied?: { index: number; word: Word };
  actionFailed?: boolean;
}

async function load(outbox: OutboxApi, { id, url, state, status, sentBytes }: WriteInfo): Promise<Details> {
  const [body, answer, conflict] = await Promise.all([
    // An upload may be gigabytes, and is only fetched if the person asks for it.
    sentBytes === undefined ? outbox.body(id) : undefined,
    // A paused write's answer is a login page, which would tell the person nothing.
    state === 'failed' ? outbox.result(id) : undefined,
    // A worker of an older version has no such call.
    status === 409 || status === 412 ? outbox.conflict(id).catch(() => undefined) : undefined,
  ]);
  return readDetails({ url, body, answer, conflict, passwordFields: passwordFields() });
}

/** Returns the function that gives the cards for some writes. It reads each once, and forgets those that have left. */
export function keepCards(outbox: OutboxApi, onLoad: () => void): (writes: WriteInfo[]) => Card[] {
  let cards = new Map<string, Card>();
  let last = Promise.resolve();

  function create(key: string, write: WriteInfo): Card {
    const card: Card = { write };
    // One at a time, since a body may be many megabytes.
    last = last.then(async () => {
      if (cards.get(key) !== card) return;
      card.details = await load(outbox, write).catch(() => 'unavailable' as const);
      onLoad();
    });
    return card;
  }

  return (writes) => {
    cards = new Map(
      writes.map((write) => {
        // A write that has failed anew has another answer.
        const key = `${write.id} ${write.attempts} ${write.reason}`;
        return [key, cards.get(key) ?? create(key, write)];
      }),
    );
    return [...cards.values()];
  };
}
