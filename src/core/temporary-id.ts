/**
 * The ids that Holdfast makes up for new records. No other text looks like one, so they can be replaced wherever they
 * stand, also inside a filter or a link. None of their characters is ever escaped in a URL or in JSON.
 */
export const TEMPORARY_IDS = /tmp-hf-[\da-f]{12}-\d+/g;

/** The id of a write's nth new record. `writeId` is a random UUID, whose last 12 digits are all random. */
export function temporaryIdOf(writeId: string, index: number): string {
  return `tmp-hf-${writeId.slice(-12)}-${index}`;
}

export function temporaryIdsIn(text: string): string[] {
  return [...new Set(text.match(TEMPORARY_IDS))];
}

export function isTemporaryId(value: unknown): value is string {
  return typeof value === 'string' && value.startsWith('tmp-hf-') && temporaryIdsIn(value)[0] === value;
}
