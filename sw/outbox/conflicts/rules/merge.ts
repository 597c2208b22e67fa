import { isTimestamp } from '../../../../src/core/bookkeeping.js';
import { isObject } from '../../../../src/core/config/check.js';

/** A field's value, which is `undefined` if it is missing, even for a name such as `constructor`. */
export function fieldOf(record: unknown, name: string): unknown {
  return isObject(record) && Object.hasOwn(record, name) ? record[name] : undefined;
}

/** The record of those entries that have a value. */
export function recordOf(entries: [string, unknown][]): Record<string, unknown> {
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

const namesIn = (...records: object[]): string[] => [...new Set(records.flatMap(Object.keys))];

/** Whether two JSON values are equal, whatever the order of their fields. */
export function isSame(
  one: unknown,
  other: unknown,
  ignores?: (name: string, value: unknown) => boolean,
): boolean {
  if (Array.isArray(one) && Array.isArray(other))
    return one.length === other.length && one.every((item, index) => isSame(item, other[index], ignores));
  if (!isObject(one) || !isObject(other)) return one === other;
  return namesIn(one, other).every((name) => {
    const [mine, theirs] = [fieldOf(one, name), fieldOf(other, name)];
    return ignores?.(name, mine ?? theirs) || isSame(mine, theirs, ignores);
  });
}

export interface Merged {
  /** Has both sides' changes, and ours where they clash. */
  value: unknown;
  /** Both sides changed one field, in different ways. */
  clashes: boolean;
}

/** Joins two changes to `base`, field by field at every depth. A list or a text is one value. */
export function merge(base: unknown, ours: unknown, theirs: unknown): Merged {
  if (isSame(ours, base)) return { value: theirs, clashes: false };
  if (isSame(theirs, base) || isSame(ours, theirs)) return { value: ours, clashes: false };
  if (!isObject(base) || !isObject(ours) || !isObject(theirs)) return { value: ours, clashes: true };

  const fields = namesIn(ours, theirs).map((name) => ({
    name,
    ...merge(fieldOf(base, name), fieldOf(ours, name), fieldOf(theirs, name)),
  }));
  return {
    value: recordOf(fields.map(({ name, value }) => [name, value])),
    clashes: fields.some(({ name, clashes }) => clashes && !isTimestamp(name)),
  };
}
