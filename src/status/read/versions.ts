import { isBookkeeping } from '../../core/bookkeeping.js';
import type { WriteConflict } from '../../link/api/outbox.js';
import { flatten, parseJson } from './json.js';

/** A field on which two versions differ, or that the other side has changed. Secrets are still in it. */
export interface Difference {
  name: string;
  /** Missing if the write does not tell what the record would be, as when it deletes it. */
  mine: string | undefined;
  theirs: string;
}

/** The fields of a record by their paths. A text that is not JSON is one field, with no name. */
function fieldsIn(record: string | undefined): Map<string, string> | undefined {
  if (record === undefined) return undefined;
  const json = parseJson(record);
  const fields = new Map<string, string>();
  for (const [name, value] of json ? flatten(json) : [['', record] as const])
    fields.set(name, fields.has(name) ? `${fields.get(name)}\n${value}` : value);
  return fields;
}

/** The fields that the choice decides come first. */
export function differencesIn(conflict: WriteConflict): Difference[] {
  const [base, mine, theirs] = [conflict.base, conflict.mine, conflict.theirs].map(fieldsIn);
  if (!theirs) return [];
  const names = new Set([mine, theirs, base].flatMap((fields) => [...(fields?.keys() ?? [])]));
  const all = [...names]
    .map((name) => ({
      name,
      mine: mine && (mine.get(name) ?? ''),
      theirs: theirs.get(name) ?? '',
    }))
    .filter(({ name, theirs }) => !isBookkeeping(name.replace(/.*\./, ''), Number(theirs)));
  const isDecided = ({ mine, theirs }: Difference): boolean => mine !== undefined && mine !== theirs;
  const isTheirChange = ({ name, theirs }: Difference): boolean =>
    base ? theirs !== (base.get(name) ?? '') : !mine;
  return [...all.filter(isDecided), ...all.filter((field) => !isDecided(field) && isTheirChange(field))];
}
