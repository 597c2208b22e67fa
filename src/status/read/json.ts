import { isObject } from '../../core/config/check.js';
import type { Problem, Reading } from './page.js';
import { isSecretName } from './secrets.js';

/** Keys that hold a sentence or more errors, as against keys that name a field. */
const MESSAGE_KEY = /^(errors?|messages?|msg|details?|title|error_?(description|message)|non_field_errors)$/i;
const MAX_DEPTH = 20;

function parseValue(text: string): object | undefined {
  try {
    // An id may have more digits than a number keeps, so numbers are read as their text where the browser gives it.
    const keepDigits = (_key: string, value: unknown, context?: { source?: string }): unknown =>
      typeof value === 'number' && !Number.isSafeInteger(value) ? (context?.source ?? value) : value;
    return /^\s*[[{]/.test(text) ? JSON.parse(text, keepDigits) : undefined;
  } catch {
    return undefined;
  }
}

/** An object or a list, or undefined for any other text. JSON Lines make a list. Many apps send JSON under another type. */
export function parseJson(text: string): object | undefined {
  const whole = parseValue(text);
  if (whole) return whole;
  const lines = text.trim().split('\n').map(parseValue);
  return lines.every(Boolean) ? lines : undefined;
}

/** Each value with its path, such as `author.name`. The items of a list of plain values share one. */
export function flatten(data: unknown, path = '', depth = 0): [string, string][] {
  if (data === null || data === undefined || depth > MAX_DEPTH) return [];
  if (typeof data !== 'object') return [[path, `${data}`]];
  // jQuery and others send a form as a list of `{ name, value }`, where only the name tells of a password.
  if (isObject(data) && typeof data.name === 'string' && 'value' in data && isSecretName(data.name)) {
    return flatten(data.value, `${path}.${data.name}`, depth + 1);
  }
  const isList = Array.isArray(data);
  return Object.entries(data).flatMap(([key, value]) => {
    const step = isList ? (typeof value === 'object' ? `${Number(key) + 1}` : '') : key;
    return flatten(value, [path, step].filter(Boolean).join('.'), depth + 1);
  });
}

function problemsIn(data: unknown, field?: string, depth = 0): Problem[] {
  if (typeof data === 'string') return data.trim() ? [{ field, text: data }] : [];
  if (depth > MAX_DEPTH) return [];
  if (Array.isArray(data)) return data.flatMap((item) => problemsIn(item, field, depth + 1));
  if (!isObject(data)) return [];
  const entries = Object.entries(data);
  // `title` heads a problem, unless it is one field among others in a map of errors.
  const hasTitleField = Array.isArray(data.title) || (depth === 1 && !('detail' in data || 'status' in data));
  const isMessage = (key: string): boolean => MESSAGE_KEY.test(key) && !(key === 'title' && hasTitleField);
  // Beside a sentence, other keys hold codes and echoes.
  const hasSentence = entries.some(([key, value]) => isMessage(key) && typeof value === 'string');
  return entries.flatMap(([key, value]) => {
    if (isMessage(key)) return problemsIn(value, field, depth + 1);
    const isEcho = hasSentence || (depth === 0 && !Array.isArray(value));
    return isEcho ? [] : problemsIn(value, key, depth + 1);
  });
}

/** superjson puts a value under `json`. */
function unwrapped(value: unknown): unknown {
  return isObject(value) && 'json' in value ? value.json : value;
}

/** The errors in an answer to GraphQL or tRPC calls, among which others may have succeeded. */
function failedCalls(data: object): Problem[] {
  const isWrapped = isObject(data) && unwrapped(data.error) !== data.error;
  const calls = Array.isArray(data) ? data.map(unwrapped).flat(MAX_DEPTH) : isWrapped ? [data] : [];
  return calls
    .flatMap((call) => (isObject(call) ? (unwrapped(call.error) ?? call.errors) : []))
    .flatMap((error) => (isObject(error) ? problemsIn(error.message) : []));
}

/** Reads a JSON answer. One that says it went well may be the saved record, whose `title` is no complaint. */
export function readJson(data: object, ok: boolean): Reading {
  const complains = !ok || Object.keys(data).some((key) => /^(error|message)/i.test(key));
  const failed = failedCalls(data);
  return {
    problems: failed.length || !complains ? failed : problemsIn(data),
    text: flatten(data)
      .filter(([path]) => !isSecretName(path))
      .map(([path, value]) => (path ? `${path}: ${value}` : value))
      .join('\n'),
  };
}
