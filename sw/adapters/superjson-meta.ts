/*
 * superjson sends a value as `json`, with notes in `meta` on what plain JSON loses: which paths hold a Date, a Map and
 * so on, and which hold the same object. When a value moves into or out of an envelope, those paths move with it.
 */

type Paths<T> = Record<string, T>;

export interface Meta {
  /** A list is the note on the value itself. */
  values?: Paths<unknown> | unknown[];
  /** A list begins with the paths that lead back to the value itself. */
  referentialEqualities?: Paths<string[]> | [string[], Paths<string[]>?];
}

function moved<T>(
  paths: Paths<T>,
  move: (path: string) => string,
  moveValue = (value: T) => value,
): Paths<T> {
  return Object.fromEntries(Object.entries(paths).map(([path, value]) => [move(path), moveValue(value)]));
}

/** The notes on a value, once it lies at `path` of an envelope. */
export function metaAt(path: string, meta: Meta): Meta {
  const { values, referentialEqualities: same } = meta;
  const move = (inner: string): string => `${path}.${inner}`;
  const moveAll = (inner: string[]): string[] => inner.map(move);
  const [itself, others = {}] = Array.isArray(same) ? same : [undefined, same];
  return {
    ...meta,
    values: Array.isArray(values) ? { [path]: values } : values && moved(values, move),
    referentialEqualities: same && {
      ...(itself && { [path]: moveAll(itself) }),
      ...moved(others, move, moveAll),
    },
  };
}

/** The reverse, for an envelope in which only the value at `path` has notes. */
export function metaOf(path: string, meta: Meta): Meta {
  const values = meta.values as Paths<unknown[]> | undefined;
  const same = meta.referentialEqualities as Paths<string[]> | undefined;
  const move = (outer: string): string => outer.slice(path.length + 1);
  const moveAll = (outer: string[]): string[] => outer.map(move);
  const { [path]: itself, ...rest } = same ?? {};
  const others = moved(rest, move, moveAll);
  return {
    ...meta,
    values: values && (values[path] ?? moved(values, move)),
    referentialEqualities: same && (itself ? [moveAll(itself), others] : others),
  };
}
