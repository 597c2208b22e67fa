/*
 * React sends an action's arguments as a JSON list. If one is a form or a file, the body is a form: the list is its
 * field `0`, and `"$K1"` in the list stands for the fields whose names start with `_1_` (`1_` in Next 15).
 */

/** React's hidden fields, which name the action and hold its state for a form that is sent before hydration. */
const REACT_FIELD = /^\$ACTION_/;
const FORM_PREFIX = /^_?\d+_/;

export type Entry<Value = string> = [name: string, value: Value];

export function parseArguments(json: unknown): unknown[] | undefined {
  try {
    const list: unknown = JSON.parse(`${json}`);
    return Array.isArray(list) ? list : undefined;
  } catch {
    return undefined;
  }
}

export function isForm(argument: unknown): boolean {
  return typeof argument === 'string' && /^\$K[\da-f]+$/.test(argument);
}

/** Whether these are the fields of a form that the browser itself sent to an action. */
export function isPlainForm(entries: Entry<unknown>[]): boolean {
  return entries.some(([name]) => /^\$ACTION_(ID|REF)_/.test(name));
}

/** The fields of the app's own form, under their own names. */
export function appFields<Value>(entries: Entry<Value>[]): Entry<Value>[] {
  const unwrapped = isPlainForm(entries)
    ? entries
    : entries.flatMap(([name, value]): Entry<Value>[] =>
        FORM_PREFIX.test(name) ? [[name.replace(FORM_PREFIX, ''), value]] : [],
      );
  return unwrapped.filter(([name]) => !REACT_FIELD.test(name));
}
