const TIMESTAMP = /^_?(date_?|last_?)?(updated?|modified|changed)(_?(at|on|date|time))?$/i;
const COUNTER = /^_*(v|(lock|row)?_?version|revision)$/i;
const TOKEN = /^_?(rev|etag)$/i;

/** Every save moves it, so it shows nobody's intent. */
export const isTimestamp = (name: string): boolean => TIMESTAMP.test(name);

/** A field by which the server tracks a record's versions. */
export function isBookkeeping(name: string, value: unknown): boolean {
  return isTimestamp(name) || TOKEN.test(name) || (COUNTER.test(name) && Number.isInteger(value));
}
