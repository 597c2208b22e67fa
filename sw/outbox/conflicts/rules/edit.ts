import { isBookkeeping } from '../../../../src/core/bookkeeping.js';
import { isObject } from '../../../../src/core/config/check.js';
import { parseJson, printJson } from '../../../../src/core/exact-json.js';
import type { Fields } from '../../../../src/core/records.js';
import { mergePatched } from '../../records/rules/record.js';
import { fieldOf, recordOf } from './merge.js';

/** A PUT, PATCH or DELETE. */
export interface Edit {
  method: string;
  /** Its Content-Type. */
  type: string;
  /** Missing if the body is not text, or is too large. */
  text: string | undefined;
}

/** An edit whose body and record are both JSON objects, with their envelopes taken off. */
export interface FieldEdit {
  /** The record before the edit, and after it. */
  before: Fields;
  after: Fields;
  /** Finds the record in another answer to the same GET. */
  recordIn(answer: string | undefined): unknown;
  /** That answer, with this record in it. */
  answerWith(record: unknown): string;
  /** The body of the edit that leaves this record. It names no fields that a patch did not name. */
  bodyFor(record: unknown): string;
}

const SET_BY_SERVER = /^(_?id|(date_?)?created(_?(at|on))?)$/i;

const isTheServers = ([name, value]: [string, unknown]): boolean =>
  SET_BY_SERVER.test(name) || isBookkeeping(name, value);

const sharesFields = (one: unknown, other: Fields): boolean =>
  isObject(one) && Object.keys(one).some((name) => Object.hasOwn(other, name));

/** The member of `outer` that holds the fields of `other`: `data` in Laravel's answers, the model's name in Rails' bodies. */
function envelopeOf(outer: Fields, other: Fields): string | undefined {
  if (sharesFields(outer, other)) return undefined;
  const names = Object.keys(outer).filter((name) => sharesFields(outer[name], other));
  // Beside plain values, an object is a part of the record, as an address is.
  const isRecord = Object.keys(outer).some((name) => /^_?id$/.test(name));
  return isRecord ? undefined : names[0];
}

/** Where a server reads `full_name` and writes `fullName`, a clash in that field would go unnoticed. */
function isSpeltOtherwise(sent: Fields, record: Fields): boolean {
  const plain = (name: string): string => name.replace(/[_-]/g, '').toLowerCase();
  const known = new Set(Object.keys(record).map(plain));
  return Object.keys(sent).some((name) => !Object.hasOwn(record, name) && known.has(plain(name)));
}

const unwrap = (outer: unknown, name: string | undefined): unknown => (name ? fieldOf(outer, name) : outer);

function wrap(outer: Fields, name: string | undefined, inner: unknown): string {
  return printJson(name ? { ...outer, [name]: inner } : inner);
}

/** The fields of `patch`, with the values that they have in `record`. */
function repatch(patch: Fields, record: unknown, isDeep: boolean): Fields {
  return recordOf(
    Object.entries(patch).map(([name, sent]) => {
      const value = fieldOf(record, name);
      if (!isDeep) return [name, value];
      if (value === undefined) return [name, sent === null ? null : undefined];
      if (isObject(sent) && isObject(value)) return [name, repatch(sent, value, true)];
      // Such a value is theirs, and repeating it could remove something: in a merge patch, that is what `null` does.
      return [name, value === null || isObject(value) ? undefined : value];
    }),
  );
}

/** `undefined` for a DELETE, and unless both the body and `answer`, which is the record's text, are JSON objects. */
export function asFieldEdit({ method, type, text }: Edit, answer: string | undefined): FieldEdit | undefined {
  const [body, read] = [parseJson(text ?? ''), parseJson(answer ?? '')];
  if (method === 'DELETE' || !isObject(body) || !isObject(read)) return undefined;
  const inAnswer = envelopeOf(read, body);
  const inBody = inAnswer ? undefined : envelopeOf(body, read);
  const before = unwrap(read, inAnswer) as Fields;
  const sent = unwrap(body, inBody) as Fields;
  if (isSpeltOtherwise(sent, before)) return undefined;
  const isDeep = /merge-patch|vnd\.api\+json/i.test(type);

  // A PUT that leaves out the id or the time of the last change does not mean to remove them.
  const isLeftToServer = (entry: [string, unknown]): boolean =>
    isTheServers(entry) && !Object.hasOwn(sent, entry[0]);
  const replaced = { ...recordOf(Object.entries(before).filter(isLeftToServer)), ...sent };
  const patched = isDeep ? mergePatched(before, sent) : { ...before, ...sent };
  const whole = (record: unknown): Fields =>
    recordOf(Object.entries(record ?? {}).filter((entry) => !isLeftToServer(entry)));

  return {
    before,
    after: method === 'PUT' ? replaced : patched,
    recordIn: (other) => unwrap(parseJson(other ?? ''), inAnswer),
    answerWith: (record) => wrap(read, inAnswer, record),
    bodyFor: (record) => wrap(body, inBody, method === 'PUT' ? whole(record) : repatch(sent, record, isDeep)),
  };
}

/** The text of a record after an edit, if that can be told. */
export function afterEdit(edit: Edit, record: string | undefined): string | undefined {
  const fields = asFieldEdit(edit, record);
  if (fields) return fields.answerWith(fields.after);
  return edit.method === 'PUT' && !/form/i.test(edit.type) ? edit.text : undefined;
}
