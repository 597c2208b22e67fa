import { isBookkeeping, isTimestamp } from '../../../../src/core/bookkeeping.js';
import { isObject } from '../../../../src/core/config/check.js';
import { parseJson } from '../../../../src/core/exact-json.js';
import { afterEdit, asFieldEdit, type Edit } from './edit.js';
import { isSame, merge } from './merge.js';

/** How an edit that was made on one text of a record stands to the text that the server has now. */
export interface Comparison {
  /**
   * - `applied`: the server has what the edit asks for.
   * - `unchanged`: only the server's own bookkeeping has moved.
   * - `mergeable`: someone has changed other fields.
   * - `clashing`: someone has changed the same ones, or that cannot be told.
   */
  kind: 'applied' | 'unchanged' | 'mergeable' | 'clashing';
  /** The record has changes that the edit's maker has not seen. */
  hasUnseen: boolean;
  /** The body that makes our changes and keeps their others. Missing if the edit can only go as it is. */
  body?: string;
  /** The record that this would leave, if that can be told. */
  mine: string | undefined;
}

function isSameText(
  one: string | undefined,
  other: string | undefined,
  ignores: typeof isBookkeeping,
): boolean {
  if (one === undefined || other === undefined) return false;
  return isSame(parseJson(one) ?? one, parseJson(other) ?? other, ignores);
}

export function compare(edit: Edit, base: string | undefined, theirs: string | undefined): Comparison {
  const fields = asFieldEdit(edit, base);
  const current = fields?.recordIn(theirs);
  if (!fields || !isObject(current)) {
    const mine = afterEdit(edit, theirs);
    if (isSameText(mine, theirs, isTimestamp)) return { kind: 'applied', hasUnseen: true, mine };
    const hasUnseen = !isSameText(base, theirs, isBookkeeping);
    return { kind: hasUnseen ? 'clashing' : 'unchanged', hasUnseen, mine };
  }

  const { value, clashes } = merge(fields.before, fields.after, current);
  const hasUnseen = clashes || !isSame(value, fields.after, isBookkeeping);
  const merged = { hasUnseen, body: fields.bodyFor(value), mine: fields.answerWith(value) };
  if (clashes) return { ...merged, kind: 'clashing' };
  if (isSame(value, current, isTimestamp)) return { ...merged, kind: 'applied' };
  return { ...merged, kind: hasUnseen ? 'mergeable' : 'unchanged' };
}
