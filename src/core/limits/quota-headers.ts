import { readDate, readDurationMs, readNumber, readTimeMs } from './header-values.js';
import type { Quota } from './quota.js';

const PERIOD = /\b(?:per-)?(?:(sec)(?:ond)?|(min)(?:ute)?|(hour)|(da[yi])|(week)|(month))(?:ly)?\b/;
const PERIOD_MS = [1e3, 6e4, 36e5, 864e5, 6048e5, 2592e6];
/** The words for a field. Those of a later list may also be part of a quota's name, as in `hard-limit-remaining`. */
const FIELDS = [
  /remaining|\bleft\b|reset|used|usage/,
  /limit|max|window|interval|period|bucket|resource/,
  /quota|total/,
];
/** Words that say nothing about which quota a header belongs to. */
const FILLER = /\b(requests?|req|after|in|at|time|ms|(milli)?seconds)\b/g;

/**
 * Reads the families that give each value a header of its own, such as `X-RateLimit-Remaining-Minute` or
 * `anthropic-ratelimit-tokens-reset`. The words of a name come in any order: one is the field, and the
 * others say which quota it describes.
 */
export function readQuotaHeaders(headers: Headers, serverNow: number): Quota[] {
  const quotas = new Map<string, Quota>();
  for (const [header, value] of headers) {
    const [, family, words] = /^(.*?(?:rate-?|call-)limit)(.*)/.exec(header) ?? [];
    if (words === undefined || header === 'ratelimit') continue;
    const field = FIELDS.map((pattern) => pattern.exec(words)?.[0]).find(Boolean);
    const subject = words.replace(field ?? '', '').replace(FILLER, '');
    const period = PERIOD.exec(`${family}${subject}`)?.slice(1).findIndex(Boolean);
    const label = subject.replace(PERIOD, '').replace(/^-+|-(?=-|$)/g, '');
    if (label && !field) continue;

    // Stacked quotas come as parallel lists, but the comma in a date separates nothing.
    for (const [index, text] of (readDate(value) ? [value] : value.split(',', 8)).entries()) {
      const key = [family, label, period, index].join();
      const quota: Quota = quotas.get(key) ?? {
        [/token|byte|point|complexity|cost/.test(label) ? 'unit' : 'name']: label || undefined,
        windowMs: PERIOD_MS[period ?? -1],
      };
      quotas.set(key, quota);
      quota.windowMs ??= readDurationMs(/;\s*w(?:indow)?=(.*)/.exec(text)?.[1]) || undefined;
      readField(quota, field ?? 'limit', text.trim(), words, serverNow);
    }
  }
  return [...quotas.values()];
}

function readField(quota: Quota, field: string, text: string, words: string, serverNow: number): void {
  const count = readNumber(text);
  const inMs = /\b(ms|milliseconds)\b/.test(words) && Number(count) < 1e12 ? count : undefined;
  if (field === 'remaining' || field === 'left') quota.remaining = count;
  else if (field === 'reset') {
    const resetMs = inMs ?? readTimeMs(text, serverNow);
    quota.resetMs = /after/.test(words) ? (resetMs ?? quota.resetMs) : (quota.resetMs ?? resetMs);
  } else if (/window|interval|period/.test(field))
    quota.windowMs = (inMs ?? readDurationMs(text)) || undefined;
  else if (/bucket|resource/.test(field)) quota.name = text || undefined;
  else {
    const [, part, whole] = /^(\d+)\s*\/\s*(\d+)$/.exec(text) ?? [];
    const isUsage = field.startsWith('us');
    if (!isUsage) quota.limit = readNumber(whole) ?? count;
    const left = Number(quota.limit) - Number(isUsage ? count : part);
    if (!Number.isNaN(left)) quota.remaining ??= Math.max(0, left);
  }
}
