/**
 * The bytes that a Range field asks of a body, as `[start, end)`: empty when it cannot be satisfied.
 * Anything but one valid byte range gives undefined, and is answered whole (RFC 9110 section 14.2).
 */
export function rangeOf(field: string | null, size: number): [start: number, end: number] | undefined {
  const [, first, last] = /^bytes=\s*(\d*)-(\d*)$/i.exec(field ?? '') ?? [];
  if (!first) return last ? [Math.max(0, size - +last), size] : undefined;
  if (last && +last < +first) return undefined;
  return [Math.min(+first, size), last ? Math.min(+last + 1, size) : size];
}
