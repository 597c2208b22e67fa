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

/** The names that servers commonly write. A worker needs none of them, so the table lives here. */
export function commonEntity(name: string): string | undefined {
  const mark = MARKS.get(name.slice(1));
  return NAMED.get(name) ?? (mark && (name.charAt(0) + mark).normalize());
}
