import { isObject } from '../../../../src/core/config/check.js';
import { textOf } from '../../../../src/core/exact-json.js';
import { type Fields, isRecordId, type RecordChange } from '../../../../src/core/records.js';

/** RFC 7396. */
export function mergePatched(target: unknown, patch: Fields): Fields {
  const result = new Map(Object.entries(isObject(target) ? target : {}));
  for (const [name, value] of Object.entries(patch)) {
    if (value === null) result.delete(name);
    else result.set(name, isObject(value) ? mergePatched(result.get(name), value) : value);
  }
  return Object.fromEntries(result);
}

/** A record after a change. `undefined` stands for one that is deleted, or of which too little is known. */
export function changed(record: Fields | undefined, change: RecordChange, key: string): Fields | undefined {
  const { kind, id, fields } = change;
  if (kind === 'delete') return undefined;
  if (kind === 'create') return { ...record, ...fields, [key]: isRecordId(fields[key]) ? fields[key] : id };
  const ownId = record && key in record ? { [key]: record[key] } : {};
  if (kind === 'replace') return { ...ownId, ...fields, ...ownId };
  return record && (kind === 'merge' ? mergePatched(record, fields) : { ...record, ...fields });
}

/** The id as lists have it. The URL of a write may name its record otherwise, as by a slug. */
export function listedIdOf({ id, fields }: RecordChange, key: string): string {
  return textOf(isRecordId(fields[key]) ? fields[key] : id);
}

/** The changes to one record, which may go by several ids. */
export function changesTo<Change extends RecordChange>(
  ids: unknown[],
  changes: Change[],
  key: string,
): Change[] {
  const names = ids.filter((id) => id !== undefined).map(textOf);
  return changes.filter(
    (change) => names.includes(textOf(change.id)) || names.includes(listedIdOf(change, key)),
  );
}

export function afterChanges(
  record: Fields | undefined,
  changes: RecordChange[],
  key: string,
): Fields | undefined {
  return changes.reduce((sum, change) => changed(sum, change, key), record);
}

/**
 * What a newer answer says of a record that an older one has too. A list often has a summary in place of the record,
 * so this leaves out the fields that only one has, that differ in kind, or whose text is only cut short in one.
 */
export function newerFields(older: Fields, newer: Fields): Fields {
  const isExcerpt = (part: unknown, whole: unknown): boolean =>
    typeof part === 'string' && part.length >= 20 && `${whole}`.startsWith(part.replace(/\s*(…|\.{3})$/, ''));
  const isComparable = (old: unknown, value: unknown): boolean =>
    old === null || value === null || (typeof old === typeof value && typeof value !== 'object');
  return Object.fromEntries(
    Object.entries(newer).filter(
      ([name, value]) =>
        Object.hasOwn(older, name) && isComparable(older[name], value) && !isExcerpt(value, older[name]),
    ),
  );
}
