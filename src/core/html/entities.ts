/** Gives the text that a name such as `amp` stands for, if it knows the name. */
export type EntityLookup = (name: string) => string | undefined;

const BASIC_ENTITIES = new Map([
  ['amp', '&'],
  ['lt', '<'],
  ['gt', '>'],
  ['quot', '"'],
  ['apos', "'"],
  ['nbsp', ' '],
]);

/** The names that templates write when they escape text. */
export const basicEntity: EntityLookup = (name) => BASIC_ENTITIES.get(name);

/** Decodes numeric references and the names that `lookUp` knows. Any other stays as it is. */
export function decodeEntities(text: string, lookUp: EntityLookup): string {
  return text.replace(/&(?:#(\d+|x[\da-f]+)|([a-z]+));/gi, (whole, digits?: string, name = '') => {
    if (!digits) return lookUp(name) ?? whole;
    // The leading zero turns `x41` into JavaScript's `0x41`, and leaves a decimal as it is.
    const code = Number(`0${digits}`);
    return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}
