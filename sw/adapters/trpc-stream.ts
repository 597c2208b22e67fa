import { isObject } from '../../src/core/config/check.js';
import { isShallowJson, parseJson } from '../../src/core/json-text.js';
import { type Meta, metaAt, metaOf } from './superjson-meta.js';

/*
 * The answers of `httpBatchStreamLink`, as @trpc/server writes them in stream/jsonl.ts: JSON, line by line. The first
 * line promises each call's answer. Every later one is `[id, status, value]`, and keeps the promise with that id. A value
 * is `[[json], ...promises]`, where a promise is `[key, kind, id]` and stands for the member `key` of `json`, or with
 * no key for all of it. So an answer comes in three lines: `{ result }`, then `{ data }`, then the data itself.
 * Each line is wrapped by superjson if the router uses it.
 */

/** One call's answer as the other links get it. With superjson, `data` and `error` are wrapped. */
export interface Answer {
  result?: { data?: unknown };
  error?: unknown;
  /** Set if its data has not come, or holds promises or streams of its own. */
  isIncomplete?: true;
}

interface Line {
  json: unknown;
  meta?: Meta;
}

interface Value {
  json: unknown;
  promises: unknown[][];
  meta?: Meta;
}

const [PROMISE, FULFILLED] = [0, 0];
/** Where a line has its value's `json`. */
const VALUE_PATH = '2.0.0';
const WRAPPED_UNDEFINED = { json: null, meta: { values: ['undefined'], v: 1 } };

function valueFrom(encoded: unknown, meta?: Meta): Value | undefined {
  if (!Array.isArray(encoded) || !encoded.every(Array.isArray)) return undefined;
  const [[json] = [], ...promises] = encoded;
  return { json, promises, meta };
}

/** The answer of each call, as far as the text goes. `undefined` if the text is not such a stream. */
export function answersInStream(text: string, count: number): (Answer | undefined)[] | undefined {
  const [first, ...rest] = text
    .split('\n')
    .map((line) => (isShallowJson(line) ? parseJson(line) : undefined));
  const isWrapped = isObject(first) && 'json' in first;
  const unwrap = (line: unknown): Line =>
    isWrapped && isObject(line) ? { json: null, ...line } : { json: line };
  const { json: head } = unwrap(first);
  if (!isObject(head) || !valueFrom(head[0])) return undefined;

  const kept = new Map<unknown, Value | undefined>();
  let hasFailure = false;
  for (const { json, meta } of rest.map(unwrap)) {
    if (!Array.isArray(json)) continue;
    const [id, status, encoded] = json;
    const value = valueFrom(encoded, meta);
    // A promise or a stream that fails has an error in place of a value.
    hasFailure ||= !value;
    if (status === FULFILLED) kept.set(id, value);
  }

  function promised(value: Value | undefined, key: string | null): Value | undefined {
    const [, kind, id] = value?.promises.find(([promisedKey]) => promisedKey === key) ?? [];
    return kind === PROMISE ? kept.get(id) : undefined;
  }

  function dataOf({ json, meta }: Value): unknown {
    if (!isWrapped) return json;
    return json === undefined ? WRAPPED_UNDEFINED : { json, meta: meta && metaOf(VALUE_PATH, meta) };
  }

  return Array.from({ length: count }, (_, index): Answer | undefined => {
    const answer = promised(valueFrom(head[index]), null);
    if (!isObject(answer?.json)) return undefined;
    const { error } = answer.json;
    if (error) return { error: isWrapped ? { json: error } : error };
    const data = promised(promised(answer, 'result'), 'data');
    if (data && !data.promises.length) return { result: { data: dataOf(data) } };
    return hasFailure ? undefined : { result: {}, isIncomplete: true };
  });
}

function wrappedLine(index: number, { result = {}, error }: Answer): Line {
  const { json, meta } = (error ?? result.data) as Line;
  const path = `${VALUE_PATH}.${error ? 'error' : 'result.data'}`;
  const answer = error ? { error: json } : { result: { data: json } };
  return { json: [index, FULFILLED, [[answer]]], meta: meta && metaAt(path, meta) };
}

/** A stream that gives these answers, each in one line. */
export function streamOf(answers: Answer[], isWrapped: boolean): string {
  const head = { ...answers.map((_, index) => [[0], [null, PROMISE, index]]) };
  const lines = isWrapped
    ? [{ json: head }, ...answers.map((answer, index) => wrappedLine(index, answer))]
    : [head, ...answers.map((answer, index) => [index, FULFILLED, [[answer]]])];
  return lines.map((line) => `${JSON.stringify(line)}\n`).join('');
}
