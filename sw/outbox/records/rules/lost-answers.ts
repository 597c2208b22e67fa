import { textOf } from '../../../../src/core/exact-json.js';
import type { Fields, RecordChange, RecordId } from '../../../../src/core/records.js';
import type { KeyedListing } from './list.js';
import { listedIdOf } from './record.js';

/** A server may leave out some of what it was sent, such as a password. */
function couldBe(record: Fields, sent: Fields, key: string): boolean {
  const shared = Object.keys(sent).filter((name) => name !== key && Object.hasOwn(record, name));
  return (
    shared.length > 0 && shared.every((name) => JSON.stringify(record[name]) === JSON.stringify(sent[name]))
  );
}

/**
 * A create whose answer is lost or on its way may be in a list already, under an id that is not known yet. If a record
 * has the fields that were sent, this drops the create and points the later changes at that record.
 * `accountedFor` are the ids of the records that other creates are known to have made.
 */
export function withoutListedCreates<Change extends RecordChange>(
  changes: Change[],
  mayBeApplied: (change: Change) => boolean,
  { records, key }: KeyedListing,
  accountedFor: RecordId[],
): Change[] {
  const taken = new Set(accountedFor.map(textOf));
  const listedAs = new Map<string, RecordId>();
  return changes.flatMap((change) => {
    const id = listedAs.get(listedIdOf(change, key));
    if (id !== undefined) return { ...change, id, fields: { ...change.fields, [key]: id } };
    if (change.kind !== 'create' || !mayBeApplied(change)) return change;
    const twin = records.findLast(
      (record) => !taken.has(textOf(record[key])) && couldBe(record, change.fields, key),
    );
    if (!twin) return change;
    taken.add(textOf(twin[key]));
    listedAs.set(listedIdOf(change, key), twin[key] as RecordId);
    return [];
  });
}
