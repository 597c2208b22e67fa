/** A value that is named twice is read twice, so a short text could otherwise stand for a huge tree. */
const MAX_VALUES = 100_000;
const MAX_DEPTH = 100;
/** An array that starts with this lists only its length, and the places that it fills. */
const SPARSE = -7;

/** Makes something of an app's own type, from the value that stands for it. */
export type Revivers = Record<string, (value: unknown) => unknown>;

/**
 * Reads the devalue format of SvelteKit, Astro and Nuxt as plain data. The library itself throws on an app's own types,
 * and gives cycles. Here such a type is the value that stands for it, a set or a map is a list, a date is its text, and
 * a cycle is cut. Throws on anything that is not in the format, or is too large.
 */
export function readDevalue(text: string, revivers: Revivers = {}): unknown {
  const table: unknown = JSON.parse(text);
  const open = new Set<number>();
  let count = 0;

  function readTagged(tag: string, parts: unknown[]): unknown {
    if (tag === 'Set' || tag === 'Map') return parts.map(read);
    if (tag === 'null')
      return Object.fromEntries(parts.flatMap((key, at) => (at % 2 ? [] : [[key, read(parts[at + 1])]])));
    const value = typeof parts[0] === 'number' ? read(parts[0]) : parts[0];
    return Object.hasOwn(revivers, tag) ? revivers[tag]?.(value) : value;
  }

  function readEntry(entry: unknown): unknown {
    if (typeof entry !== 'object' || !entry) return entry;
    if (!Array.isArray(entry))
      return Object.fromEntries(Object.entries(entry).map(([key, index]) => [key, read(index)]));
    const [first, ...parts] = entry;
    if (typeof first === 'string') return readTagged(first, parts);
    return (first === SPARSE ? parts.filter((_, at) => at && at % 2 === 0) : entry).map(read);
  }

  /** A negative index is `undefined`, or a number that JSON lacks. */
  function read(index: unknown): unknown {
    if (typeof index === 'number' && (index < 0 || open.has(index))) return undefined;
    if (typeof index !== 'number' || !Array.isArray(table) || !(index in table))
      throw new SyntaxError('This is not in the devalue format.');
    if (++count > MAX_VALUES || open.size > MAX_DEPTH) throw new RangeError('This is too large to read.');
    open.add(index);
    const value = readEntry(table[index]);
    open.delete(index);
    return value;
  }

  return read(typeof table === 'number' ? table : 0);
}
