import { HoldfastError } from '../errors.js';

/**
 * Returns a value in its settled form, or throws with the value's path and a remedy. These run in production
 * builds too. They are ours because a schema library adds several times their bytes to every worker.
 */
export type Check<T> = (value: unknown, path: string) => T;

export type Checked<Shape> = { [Key in keyof Shape]: Shape[Key] extends Check<infer T> ? T : never };

export function refuse(path: string, problem: string, remedy: string): never {
  throw new HoldfastError('config', `${path} ${problem}.`, `${remedy}.`);
}

function describe(value: unknown): string {
  if (value === undefined) return 'missing';
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 80));
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'a list';
  return isObject(value) ? 'an object' : String(value);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The base of every check: `expected` finishes the sentence "Give ...". */
export function demand<T>(value: unknown, path: string, valid: boolean, expected: string): T {
  return valid ? (value as T) : refuse(path, `is ${describe(value)}`, `Give ${expected}`);
}

export function flag(value: unknown, path: string): boolean {
  return demand(value, path, typeof value === 'boolean', 'true or false');
}

export function text(value: unknown, path: string): string {
  return demand(value, path, typeof value === 'string' && value !== '', 'a string that is not empty');
}

/** A method or a header name (RFC 9110, section 5.6.2). */
export function token(value: unknown, path: string): string {
  return demand(value, path, /^[\w!#$%&'*+.^`|~-]+$/.test(text(value, path)), 'a name that HTTP allows');
}

export function positive(value: unknown, path: string): number {
  return demand(value, path, Number.isFinite(value) && (value as number) > 0, 'a number above 0');
}

/** Zero and Infinity are allowed. */
export function nonNegative(value: unknown, path: string): number {
  return demand(value, path, typeof value === 'number' && value >= 0, 'a number, 0 or more');
}

export function count(value: unknown, path: string): number {
  return demand(value, path, Number.isInteger(value) && (value as number) > 0, 'a whole number above 0');
}

export function callable<T>(value: unknown, path: string): T {
  return demand(value, path, typeof value === 'function', 'a function');
}

export function oneOf<const T extends string>(...choices: T[]): Check<T> {
  return (value, path) => demand(value, path, choices.includes(value as T), `one of: ${choices.join(', ')}`);
}

/** Lets a value be left out. A default goes through the check too, so `{}` takes on the nested defaults. */
export function optional<T>(check: Check<T>): Check<T | undefined>;
export function optional<T>(check: Check<T>, fallback: unknown): Check<T>;
export function optional<T>(check: Check<T>, fallback?: unknown): Check<T | undefined> {
  return (value = fallback, path) => (value === undefined ? undefined : check(value, path));
}

export function list<T>(check: Check<T>): Check<T[]> {
  return (value, path) =>
    Array.from(demand<unknown[]>(value, path, Array.isArray(value), 'a list'), (item, index) =>
      check(item, `${path}[${index}]`),
    );
}

export function oneOrMany<T>(check: Check<T>): Check<T[]> {
  return (value, path) => (Array.isArray(value) ? list(check)(value, path) : [check(value, path)]);
}

function plainObject(value: unknown, path: string): Record<string, unknown> {
  return demand(value, path, isObject(value) && !(Symbol.iterator in value), 'a plain object');
}

/** An object whose keys the user chooses. */
export function record<T>(check: Check<T>): Check<Record<string, T>> {
  return (value, path) =>
    Object.fromEntries(
      Object.entries(plainObject(value, path)).map(([key, item]) => [key, check(item, `${path}.${key}`)]),
    );
}

/** An object with these keys and no others. */
export function fields<Shape extends Record<string, Check<unknown>>>(
  value: unknown,
  path: string,
  shape: Shape,
): Checked<Shape> {
  const given = plainObject(value, path);
  for (const key of Object.keys(given)) {
    if (!Object.hasOwn(shape, key)) {
      refuse(`${path}.${key}`, 'is not an option', `Use one of: ${Object.keys(shape).join(', ')}`);
    }
  }
  return Object.fromEntries(
    Object.entries(shape).map(([key, check]) => [key, check(given[key], `${path}.${key}`)]),
  ) as Checked<Shape>;
}

/** Checks the argument of a call as an option is checked; only the error's code differs. */
export function argument<T>(check: Check<T>, value: unknown, path: string): T {
  try {
    return check(value, path);
  } catch (error) {
    throw error instanceof HoldfastError ? new HoldfastError('argument', error.problem, error.remedy) : error;
  }
}
