import { isObject } from '../config/check.js';

/*
 * Flight is the format in which React sends what a server has rendered or returned. It is a list of rows,
 * `id:value`, in which a string that starts with `$` stands for another row, or for a value that JSON lacks.
 */

/** A row that is named twice is read twice, so a short text could otherwise stand for a huge tree. */
const MAX_VALUES = 100_000;
const MAX_DEPTH = 100;
/** A row of long text or of bytes gives its length, and has no line break after it. */
const ROW_START = /^([\da-f]*):(?:([TAOoUSsLlGgMmVb])([\da-f]+),)?/;
const LONGEST_ROW_START = 32;
const LINE_BREAK = 10;

/** Stands for a value that is not in the text, or is no plain data: the caller's own argument, say, or a stream. */
export const OPAQUE = Symbol('opaque');

export type ActionOutcome = { returned: unknown } | { thrown: true };

function rowsOf(text: string): Map<string, string> {
  const bytes = new TextEncoder().encode(text);
  const decode = (from: number, to: number): string => new TextDecoder().decode(bytes.subarray(from, to));
  const rows = new Map<string, string>();
  for (let at = 0; at < bytes.length; ) {
    const [start, id = '', tag, length] = ROW_START.exec(decode(at, at + LONGEST_ROW_START)) ?? [];
    const from = at + (start?.length ?? 0);
    const to = length ? from + Number.parseInt(length, 16) : bytes.indexOf(LINE_BREAK, from);
    if (!start || to < 0 || to > bytes.length) break;
    const row = decode(from, to);
    if (tag === 'T') rows.set(id, JSON.stringify(row.replace(/^\$/, '$$$$')));
    else rows.set(id, tag ? '"$?"' : row);
    at = length ? to : to + 1;
  }
  return rows;
}

/** The value of a string in React's notation, which both directions share. `follow` gives that of a reference. */
export function readNotation(text: string, follow: (id: string, path: string[]) => unknown): unknown {
  if (!text.startsWith('$')) return text;
  if (text === '$undefined') return undefined;
  if (text.startsWith('$$')) return text.slice(1);
  // A date, or a big integer.
  if (/^\$[Dn]/.test(text)) return text.slice(2);
  const [, id, path = ''] = /^\$[@LQW]?([\da-f]+)(:.*)?$/.exec(text) ?? [];
  return id ? follow(id, path.split(':').slice(1)) : OPAQUE;
}

function readerOf(rows: Map<string, string>): (value: unknown) => unknown {
  let count = 0;

  function read(value: unknown, depth = 0): unknown {
    if (++count > MAX_VALUES || depth > MAX_DEPTH) throw new RangeError('The value is too large.');
    if (Array.isArray(value)) return value.map((item) => read(item, depth + 1));
    if (isObject(value))
      return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, read(inner, depth + 1)]));
    if (typeof value !== 'string') return value;
    // An error as a value, whose message a production build leaves out.
    if (value.startsWith('$Z')) return { error: true };
    return readNotation(value, (id, path) => {
      const row = rows.get(id) ?? '';
      if (/^[A-Z]/.test(row)) return OPAQUE;
      const step = (parent: unknown, key: string): unknown => Object(parent)[key];
      return read(path.reduce(step, JSON.parse(row)), depth + 1);
    });
  }
  return read;
}

/** What a server action came to, by the body of Next's answer. `undefined` if that is in no form that we know. */
export function outcomeInFlight(text: string): ActionOutcome | undefined {
  try {
    const rows = rowsOf(text);
    // The result is a promise under `a`. The data of a page has no such promise.
    const { a: result } = JSON.parse(rows.get('0') ?? '');
    const row = rows.get(/^\$@([\da-f]+)$/.exec(result)?.[1] ?? 'none');
    if (row === undefined) return undefined;
    return row.startsWith('E') ? { thrown: true } : { returned: readerOf(rows)(result) };
  } catch {
    return undefined;
  }
}
