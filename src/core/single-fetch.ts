import { isObject } from './config/check.js';

/*
 * React Router's "single fetch" answers in turbo-stream 2, which has nothing to do with Turbo. The first line is a JSON
 * table whose first entry is the value. A list holds indices into the table, `{ "_1": 2 }` is an object with its key at
 * 1 and that key's value at 2, and a list that starts with a name is another type. A negative index is a constant.
 * Each later line settles a promise, as `P7:[...]` or `E7:[...]`, and adds its entries to the table.
 */

const NULL = -5;
const MAX_DEPTH = 100;
/** Entries may be shared, so a short text could otherwise stand for an enormous value. */
const MAX_VISITS_PER_CHARACTER = 10;

interface Table {
  entries: unknown[];
  /** Where each promise's outcome is, by the index of the promise. */
  settled: Map<unknown, { index: unknown; isRejected: boolean }>;
}

function tableOf(text: string): Table {
  const table: Table = { entries: [], settled: new Map() };
  for (const line of text.split('\n').filter(Boolean)) {
    const [start = '', kind, promise] = /^([PE])(\d+):/.exec(line) ?? [];
    const added: unknown = JSON.parse(line.slice(start.length));
    const index = Array.isArray(added) ? table.entries.length : added;
    if (kind) table.settled.set(Number(promise), { index, isRejected: kind === 'E' });
    else if (index !== 0) throw new SyntaxError('A line is neither the table nor a promise.');
    if (Array.isArray(added)) for (const entry of added) table.entries.push(entry);
  }
  return table;
}

function valueIn({ entries, settled }: Table, maxVisits: number): unknown {
  const open = new Set<number>();
  let visits = 0;

  function objectOf(fields: unknown): object {
    return Object.fromEntries(
      Object.entries(fields as object).map(([key, index]) => [at(Number(key.slice(1))), at(index)]),
    );
  }

  function ofType(type: string, parts: unknown[]): unknown {
    const [first, second] = parts;
    switch (type) {
      case 'N':
        return objectOf(first);
      case 'S':
        return parts.map(at);
      case 'M':
        return Object.fromEntries(parts.flatMap((key, n) => (n % 2 ? [] : [[at(key), at(parts[n + 1])]])));
      case 'D':
        return new Date(first as number).toJSON();
      case 'P': {
        const outcome = settled.get(first);
        if (!outcome) throw new SyntaxError('The answer ends before a promise has settled.');
        return outcome.isRejected ? { error: at(outcome.index) } : at(outcome.index);
      }
      case 'Z':
      case 'SingleFetchClassInstance':
        return at(first);
      case 'SanitizedError':
        return { error: at(second) };
      case 'ErrorResponse':
        return at(first) || at(parts[2]);
      default:
        // A BigInt, URL, RegExp or symbol has its text here, and a function has nothing.
        return first;
    }
  }

  function at(index: unknown): unknown {
    if (typeof index !== 'number' || !(index < entries.length) || ++visits > maxVisits)
      throw new SyntaxError('The table is damaged, or unfolds to too much.');
    if (index < 0 || open.has(index) || open.size > MAX_DEPTH) return index === NULL ? null : undefined;
    const entry = entries[index];
    if (typeof entry !== 'object') return entry;
    open.add(index);
    const value = !Array.isArray(entry)
      ? objectOf(entry)
      : typeof entry[0] === 'string'
        ? ofType(entry[0], entry.slice(1))
        : entry.map(at);
    open.delete(index);
    return value;
  }

  return at(0);
}

/** Whether React Router's server made this answer. */
export function isSingleFetch({ headers }: { headers: Headers }): boolean {
  return headers.has('x-remix-response');
}

/**
 * The object in an answer, as plain data without cycles, or `undefined` if the text is in another format. An `Error`
 * becomes `{ error: message }`, and a thrown response its data.
 */
export function readSingleFetch(text: string): Record<string, unknown> | undefined {
  try {
    const value = valueIn(tableOf(text), text.length * MAX_VISITS_PER_CHARACTER);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
