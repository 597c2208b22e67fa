/** Whole attributes are skipped, as a quoted value such as `data-config`'s may hold anything. */
const USER_ATTRIBUTE =
  /<script\s(?:"[^"]*"|'[^']*'|[^"'>])*?\bdata-user\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]*))/i;

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/**
 * The user that a page's tag names: empty for nobody, and `undefined` without such a tag. A worker has no HTML
 * parser, so it is for checking that a page is a known user's, where a misreading only means that it is not kept.
 */
export function userNamedIn(html: string): string | undefined {
  const [, double, single, bare] = USER_ATTRIBUTE.exec(html) ?? [];
  return (double ?? single ?? bare)?.replace(/&(?:#(\d{1,6}|x[\da-f]{1,5})|(\w+));/gi, (whole, code, name) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[name] ?? whole),
  );
}
