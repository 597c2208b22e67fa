const NAMED = new Map(
  'amp& lt< gt> quot" apos\' nbsp\u00a0 lsquo‘ rsquo’ ldquo“ rdquo” laquo« raquo» lsaquo‹ rsaquo› ndash– mdash— hellip… middot· times× copy© euro€ pound£ szligß aeligæ oslashø iquest¿ iexcl¡'
    .split(' ')
    .map((entry) => [entry.slice(0, -1), entry.slice(-1)]),
);

/** A name such as `eacute` is a letter and one of these combining marks, which spares a table of letters. */
const MARKS = new Map([
  ['grave', '\u0300'],
  ['acute', '\u0301'],
  ['circ', '\u0302'],
  ['tilde', '\u0303'],
  ['uml', '\u0308'],
  ['ring', '\u030a'],
  ['caron', '\u030c'],
  ['cedil', '\u0327'],
]);

/** Decodes numeric references and the names that servers commonly write. Any other stays as it is. */
export function decodeEntities(text: string): string {
  return text.replace(/&(?:#(\d+|x[\da-f]+)|([a-z]+));/gi, (whole, digits?: string, name = '') => {
    if (digits) {
      const code = Number(`0${digits}`);
      return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : whole;
    }
    const mark = MARKS.get(name.slice(1));
    return NAMED.get(name) ?? (mark ? (name[0] + mark).normalize() : whole);
  });
}
