/** Cache-Control directives by lower-case name. One without an argument maps to the empty string. */
export type Directives = Partial<Record<string, string>>;

/** RFC 9111 section 5.2. A quoted argument may hold commas; of two equal names the first counts. */
export function directivesOf(headers: Headers): Directives {
  const directives: Directives = {};
  const field = headers.get('cache-control') ?? '';
  for (const [, name = '', quoted, token] of field.matchAll(
    /([^\s,=]+)(?:=(?:"((?:\\.|[^"\\])*)"|([^\s,]*)))?/g,
  )) {
    directives[name.toLowerCase()] ??= quoted ?? token ?? '';
  }
  return directives;
}

/** Delta-seconds in milliseconds, capped at 2^31 seconds (RFC 9111 section 1.2.2). */
export function deltaMs(seconds: string | undefined): number | undefined {
  return seconds && /^\d+$/.test(seconds) ? Math.min(+seconds, 2 ** 31) * 1000 : undefined;
}

/** The members of a field that lists tokens, such as Vary. */
export function tokensOf(field: string | null | undefined): string[] {
  return field?.match(/[^\s,]+/g) ?? [];
}
