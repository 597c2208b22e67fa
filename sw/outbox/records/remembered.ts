import type { OutboxState } from '../state.js';
import { changedAnswer, type Origin } from './changed-answer.js';
import { inTime, type KnownChanges, type Snapshot } from './known-changes.js';
import { type PrintedAnswer, parseAnswer, respondWith } from './protocol.js';
import { recordRead, type Source } from './record-read.js';

const MAX_REMEMBERED = 16;

type ChangedResponse = (source: Source, origin: Origin, response: Response) => Promise<Response | undefined>;

/** Equal for two reads that get the same copy, and would find the same newer ones. */
async function identityOf(
  { request, protocol, copies }: Source,
  { key, sentAt, kind }: Origin,
): Promise<string> {
  const collections =
    kind === 'fallback' ? protocol.queries(request).map(({ collection }) => collection) : [];
  const isRelated = (url: string): boolean => collections.some((collection) => url.startsWith(collection));
  const related = (collections.length && (await copies?.find(isRelated, { anyKey: true }))) || [];
  return JSON.stringify([
    key,
    sentAt,
    request.url,
    [...request.headers],
    request.user,
    related[0]?.sentAt,
    related.length,
  ]);
}

/**
 * Gives a response with the known changes laid over it, or `undefined` if they change nothing. Parsing and printing a
 * long list costs more than all the rest of a read, so the result for a copy is kept until the outbox changes.
 */
export function createChangedResponse(state: OutboxState, known: KnownChanges): ChangedResponse {
  const bySnapshot = new WeakMap<Snapshot, Map<string, PrintedAnswer | undefined>>();

  async function remember(
    snapshot: Snapshot,
    identity: string,
    make: () => Promise<PrintedAnswer | undefined>,
  ): Promise<PrintedAnswer | undefined> {
    const answers = bySnapshot.get(snapshot) ?? new Map<string, PrintedAnswer | undefined>();
    bySnapshot.set(snapshot, answers);
    const answer = answers.has(identity) ? answers.get(identity) : await make();
    answers.delete(identity);
    answers.set(identity, answer);
    for (const [oldest] of answers) if (answers.size > MAX_REMEMBERED) answers.delete(oldest);
    return answer;
  }

  return async (source, origin, response) => {
    const snapshot = await inTime(state, known.snapshot());
    if (!snapshot) return undefined;
    const make = async (): Promise<PrintedAnswer | undefined> =>
      changedAnswer(await recordRead(state, source, snapshot), origin, () => parseAnswer(response.clone()));
    const answer = await (origin.kind === 'server'
      ? make()
      : remember(snapshot, await identityOf(source, origin), make));
    if (!answer) return undefined;

    const changed = respondWith(answer);
    for (const [name, value] of response.headers)
      if (/^(age|cache-status)$/.test(name)) changed.headers.set(name, value);
    response.body?.cancel().catch(() => {});
    return changed;
  };
}
