import type { RequestTrace } from '../link/events.js';
import { duration } from './format.js';

export type Tone = 'plain' | 'good' | 'waiting' | 'bad';

export interface Verdict {
  label: string;
  tone: Tone;
  why: string;
}

type Step = RequestTrace['steps'][number];

const SENDING = /^(network|breaker|budget|retry): /;

const FALLBACKS: Record<string, string> = {
  offline: 'the server could not be reached',
  timeout: 'the server was too slow',
  refused: 'a budget or a breaker refused the request',
  'rate-limited': 'the server answered 429',
  'server-error': 'the server failed',
};

/** By `stage: outcome`. A step that is not here, such as an app's own, is shown as it came. */
const SENTENCES: [RegExp, (...found: string[]) => string][] = [
  [/^cache: hit;.*detail=(.+)/, (detail) => `Served a stored copy, because ${FALLBACKS[detail] ?? detail}`],
  [
    /^cache: hit; ttl=-(\d+)/,
    (seconds) => `Served a stored copy that went stale ${duration(+seconds * 1000)} ago`,
  ],
  [
    /^cache: hit; ttl=(\d+)/,
    (seconds) => `Served a stored copy that is fresh for ${duration(+seconds * 1000)} more`,
  ],
  [/^cache: (uri-)?miss$/, () => 'No copy is stored'],
  [/^cache: vary-miss$/, () => 'The stored copies are for other request headers'],
  [/^cache: stale$/, () => 'The stored copy is stale'],
  [/^cache: request$/, () => 'A copy is stored, but the network goes first'],
  [/^cache: storing$/, () => 'Storing the answer'],
  [/^cache: revalidated$/, () => 'The server confirmed the stored copy'],
  [/^cache: invalidated$/, () => 'Removed the copies that this write outdates'],
  [/^network: failed$/, () => 'The server could not be reached'],
  [/^network: 0$/, () => 'The server gave an opaque answer'],
  [/^network: (\d+)$/, (status) => `The server answered ${status}`],
  [/^budget: held by (.+)/, (name) => `Waiting for room in the budget ${name}`],
  [/^budget: refused by (.+): (.+)/, (name, reason) => `Refused by the budget ${name} (${reason})`],
  [/^breaker: refused: (.+)/, (state) => `Refused, because the breaker for ${state}`],
];

export function explainStep({ stage, outcome }: Step): string {
  for (const [pattern, say] of SENTENCES) {
    const found = pattern.exec(`${stage}: ${outcome}`);
    if (found) return say(...found.slice(1));
  }
  return outcome.charAt(0).toUpperCase() + outcome.slice(1);
}

/** The one thing to know about a request: where its answer came from, or what it is waiting for. */
export function verdictOf({ steps, durationMs, status, error, replay }: RequestTrace): Verdict {
  const last = (pattern: RegExp): Step | undefined =>
    steps.findLast(({ stage, outcome }) => pattern.test(`${stage}: ${outcome}`));
  const verdict = (label: string, tone: Tone, why: Step | string = ''): Verdict => ({
    label,
    tone,
    why: typeof why === 'string' ? why : explainStep(why),
  });
  const sending = last(SENDING);
  const held = last(/^budget: held/);
  const merged = last(/^merge: /);

  if (replay && error?.startsWith('TypeError') && sending?.outcome === 'failed')
    return verdict('replay', 'waiting', `${explainStep(sending)}; the write is kept`);
  if (error !== undefined) return verdict('failed', 'bad', error);
  if (durationMs === undefined) {
    if (held && held === sending) return verdict('held', 'waiting', held);
    return verdict(merged ? 'merged' : 'pending', 'plain', steps.at(-1));
  }

  const queued = last(/^outbox: queued/);
  if (queued) {
    // The attempt may go on after the receipt; only what came before it is the cause.
    const cause = steps.slice(0, steps.indexOf(queued)).findLast(({ stage }) => SENDING.test(`${stage}: `));
    const why = cause && !cause.outcome.startsWith('sent') ? cause : 'The server had not answered in time';
    return verdict('queued', 'waiting', queued.outcome === 'queued' ? why : queued);
  }
  const hit = last(/^cache: hit/);
  if (hit) return verdict('cache', hit.outcome.includes('detail=') ? 'waiting' : 'good', hit);
  if (sending?.outcome.startsWith('refused')) return verdict('refused', 'bad', sending);
  if (merged) return verdict('merged', 'good', merged);

  const tone = (status ?? 0) >= 400 ? 'bad' : 'plain';
  if (held) {
    const heldMs = (steps[steps.indexOf(held) + 1]?.afterMs ?? durationMs) - held.afterMs;
    return verdict(
      'held',
      tone === 'bad' ? tone : 'waiting',
      `Sent after ${duration(heldMs)}, ${held.outcome}`,
    );
  }
  if (replay) return verdict('replay', tone, 'Sent from the outbox');
  const retries = steps.filter(({ stage }) => stage === 'retry').length;
  if (retries) return verdict('retried', tone, `Took ${retries + 1} attempts`);
  return verdict(
    'network',
    tone,
    last(/^(cache: revalidated|batch: |refresh: )/) ?? steps.find(({ stage }) => stage !== 'traceparent'),
  );
}
