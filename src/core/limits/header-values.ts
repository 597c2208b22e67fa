const UNIT_MS: Record<string, number> = { ms: 1, s: 1e3, m: 6e4, h: 36e5, d: 864e5 };

/** A decimal that is not negative. A header sent twice arrives joined by a comma, and the first counts. */
export function readNumber(text: string | null | undefined): number | undefined {
  const digits = /^\s*(\d{1,20}(\.\d+)?)\s*($|[,;])/.exec(text ?? '')?.[1];
  return digits ? Number(digits) : undefined;
}

/** A bare number of `unitMs`, or a duration as Go writes it, such as `1m30.5s`. */
export function readDurationMs(text: string | null | undefined, unitMs = 1e3): number | undefined {
  const bare = readNumber(text);
  if (bare !== undefined) return Math.round(bare * unitMs);
  const parts = /^(\d{1,20}(\.\d+)?(ms|[smhd])){1,5}(?=,|$)/.exec(text ?? '')?.[0];
  if (!parts) return undefined;
  let total = 0;
  for (const [, amount, unit = ''] of parts.matchAll(/([\d.]+)(\D+)/g)) {
    total += Number(amount) * (UNIT_MS[unit] ?? 0);
  }
  return Math.round(total);
}

/** An HTTP date in any of its three forms (RFC 9110 §5.6.7), or an RFC 3339 one, as epoch ms. */
export function readDate(text: string | null): number | undefined {
  // `Date.parse` alone would take "-7" for a date, and a time with no zone for local time.
  const [, date, zone] =
    /^(.{8,24}?[ T]\d\d:\d\d(?::[\d.]+)?(?: \d{4})?) ?(Z|[+-]\d\d:?\d\d)?/.exec(text ?? '') ?? [];
  return (
    Date.parse(/^\d/.test(date ?? '') ? `${date}${zone ?? 'Z'}` : `${date} ${zone ?? 'GMT'}`) || undefined
  );
}

/**
 * Milliseconds until a time given as a delay, a date, epoch seconds or epoch ms. The past is 0.
 * `serverNow` is the time that absolute values are measured against.
 */
export function readTimeMs(text: string | null, serverNow: number): number | undefined {
  const bare = readNumber(text) ?? 0;
  const at = bare >= 1e12 ? bare : bare >= 1e9 ? bare * 1e3 : readDate(text);
  return at === undefined ? readDurationMs(text) : Math.max(0, Math.round(at - serverNow));
}
