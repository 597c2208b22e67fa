import { isTemporaryId } from '../../src/core/temporary-id.js';

/** What the server has yet to fill in, such as an id or a time, will be greater than all that it has given so far. */
export function compareValues(one: unknown, other: unknown): number {
  const isToCome = (value: unknown): boolean =>
    value === undefined || typeof value === 'object' || isTemporaryId(value);
  if (isToCome(one) || isToCome(other)) return Number(isToCome(one)) - Number(isToCome(other));
  if (typeof one === 'number' && typeof other === 'number') return one - other;
  return `${one}` < `${other}` ? -1 : Number(`${one}` > `${other}`);
}

/** A part of a URL does not say whether the id is a number. Digits usually are. */
export function idFrom(part: string): string | number {
  return /^[1-9]\d{0,14}$/.test(part) ? Number(part) : part;
}
