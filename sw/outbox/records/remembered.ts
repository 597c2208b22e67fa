import type { JsonAnswer } from '../../../src/core/records.js';
import type { OutboxState } from '../state.js';
import { changedAnswer, type Origin } from './changed-answer.js';
import { inTime, type KnownChanges, type Snapshot } from './known-changes.js';
import { type PrintedAnswer, parseAnswer, respondWith } from './protocol.js';
import { createRecent, type Recent } from './recent.js';
import { recordRead, type Source } from './record-read.js';

const MAX_REMEMBERED = 16;
const MAX_PARSED = 4;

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
 * long list costs more than all the rest of a read, so a copy stays parsed, and its result is kept until the outbox
 * changes.
 */
export function createChangedResponse(state: OutboxState, known: KnownChanges): ChangedResponse {
  const parsedCopies = createRecent<JsonAnswer>(MAX_PARSED);
  const bySnapshot = new WeakMap<Snapshot, Recent<PrintedAnswer | undefined>>();

  async function changedOf(
    source: Source,
    origin: Origin,
    response: Response,
    snapshot: Snapshot,
  ): Promise<PrintedAnswer | undefined> {
    const parse = (): Promise<JsonAnswer> => parseAnswer(response.clone());
    const change = async (parsed: typeof parse): Promise<PrintedAnswer | undefined> =>
      changedAnswer(await recordRead(state, source, snapshot), origin, parsed);
    if (origin.kind === 'server') return change(parse);

    const answers = bySnapshot.get(snapshot) ?? createRecent(MAX_REMEMBERED);
    bySnapshot.set(snapshot, answers);
    const copy = `${origin.key} ${origin.sentAt} ${source.request.headers.get('range')}`;
    return answers(await identityOf(source, origin), () => change(() => parsedCopies(copy, parse)));
  }

  return async (source, origin, response) => {
    const snapshot = await inTime(state, known.snapshot());
    const answer = snapshot && (await changedOf(source, origin, response, snapshot));
    if (!answer) return undefined;

    const changed = respondWith(answer);
    for (const [name, value] of response.headers)
      if (/^(age|cache-status)$/.test(name)) changed.headers.set(name, value);
    response.body?.cancel().catch(() => {});
    return changed;
  };
}
