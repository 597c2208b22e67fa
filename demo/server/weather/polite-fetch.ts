import { Problem } from '../problem.js';

/** Open-Meteo's limits for non-commercial use. */
const LIMITS = [
  { limit: 600, windowMs: 60_000 },
  { limit: 5000, windowMs: 3_600_000 },
  { limit: 10_000, windowMs: 86_400_000 },
];
/** Its 429 has no Retry-After, and its shortest window is a minute. */
const PAUSE_MS = 60_000;
const KEEP_MS = 10 * 60_000;
const MAX_KEPT = 500;
const TIMEOUT_MS = 10_000;

/** Gives the JSON answer, or undefined if Open-Meteo knows no such thing. */
export type PoliteFetch = (url: URL, query: Record<string, string | number>) => Promise<unknown>;

/** Asks Open-Meteo one thing at a time, within its limits, and not again for ten minutes. */
export function createPoliteFetch(now: () => number = Date.now): PoliteFetch {
  const kept = new Map<string, { at: number; answer: unknown }>();
  let sentAt: number[] = [];
  let pausedUntil = 0;
  let line: Promise<unknown> = Promise.resolve();

  function refuseIfSpent(): void {
    const freeAt = LIMITS.map(({ limit, windowMs }) => (sentAt.at(-limit) ?? -Infinity) + windowMs);
    const waitMs = Math.max(pausedUntil, ...freeAt) - now();
    if (waitMs <= 0) return;
    const headers = { 'Retry-After': `${Math.ceil(waitMs / 1000)}` };
    throw new Problem(503, "Open-Meteo's free limit is used up for now.", { headers });
  }

  async function ask(url: URL, signal: AbortSignal): Promise<unknown> {
    const known = kept.get(url.href);
    if (known && now() - known.at < KEEP_MS) return known.answer;

    refuseIfSpent();
    sentAt = [...sentAt.slice(-10_000), now()];
    const response = await fetch(url, { signal });
    const text = await response.text();
    if (response.status === 429) {
      pausedUntil = now() + PAUSE_MS;
      refuseIfSpent();
    }
    if (response.status === 400 || response.status === 404) return undefined;
    if (!response.ok) throw new Error(`status ${response.status}`);

    const answer: unknown = JSON.parse(text);
    if (kept.size >= MAX_KEPT) kept.clear();
    kept.set(url.href, { at: now(), answer });
    return answer;
  }

  return (url, query) => {
    for (const [name, value] of Object.entries(query)) url.searchParams.set(name, `${value}`);
    // The time in line counts, so that a silent upstream cannot make the line grow without end.
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    const answer = line
      .then(() => ask(url, signal))
      .catch((error: Error) => {
        throw error instanceof Problem ? error : new Problem(502, `Open-Meteo failed: ${error.message}.`);
      });
    line = answer.catch(() => {});
    return answer;
  };
}
