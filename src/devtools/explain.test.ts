import { expect, test } from 'vitest';
import { verdictOf } from './explain.js';

function ended(...texts) {
  const steps = texts.map((text, index) => {
    const [, stage, outcome] = /^(\w+): (.*)/.exec(text);
    return { stage, outcome, afterMs: index * 100 };
  });
  return { steps, status: 200, durationMs: 900 };
}

test.each([
  [ended('budget: held by api', 'budget: sent', 'network: 200'), 'held', 'Sent after 100 ms, held by api'],
  [ended('network: failed', 'outbox: queued'), 'queued', 'The server could not be reached'],
  [ended('outbox: queued', 'network: 201'), 'queued', 'The server had not answered in time'],
  [ended('budget: refused by api: budget', 'outbox: queued'), 'queued', 'Refused by the budget api (budget)'],
  [
    ended('cache: stale', 'cache: hit; ttl=-5', 'network: 200'),
    'cache',
    'Served a stored copy that went stale 5 s ago',
  ],
  [ended('network: 503', 'retry: 503, again in 9 ms', 'network: 200'), 'retried', 'Took 2 attempts'],
  [
    ended('cache: stale', 'network: 304', 'cache: revalidated'),
    'network',
    'The server confirmed the stored copy',
  ],
  [{ ...ended('network: 200'), replay: true }, 'replay', 'Sent from the outbox'],
  [{ ...ended('budget: held by api', 'budget: sent'), durationMs: undefined }, 'pending', 'Sent'],
  [
    { ...ended('network: failed'), replay: true, error: 'TypeError: x' },
    'replay',
    'The server could not be reached; the write is kept',
  ],
  [ended('mine: did its own thing'), 'network', 'Did its own thing'],
])('case %# is explained by what decided it', (trace, label, why) => {
  expect(verdictOf(trace)).toMatchObject({ label, why });
});
