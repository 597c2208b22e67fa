/** Gives the real id for a whole value, or undefined to leave the value alone. */
export type IdLookup = (value: string) => string | number | undefined;

/** Replaces whole path segments and whole query values. */
export function replaceInUrl(url: string, lookup: IdLookup): string {
  const start = new URL(url).origin.length;
  const replace = (part: string): string => {
    const real = lookup(decode(part));
    return real === undefined ? part : encodeURIComponent(real);
  };
  const [, path = '', rest = ''] = /^([^?#]*)(.*)$/s.exec(url.slice(start)) ?? [];
  return (
    url.slice(0, start) +
    path.replace(/[^/]+/g, replace) +
    rest.replace(/=([^&#]+)/g, (_, value: string) => `=${replace(value)}`)
  );
}

function decode(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

/**
 * Replaces whole strings, values or keys, in JSON text. All else stays byte for byte, which parsing
 * and printing would not give: it rounds large numbers. Text that is not JSON is left alone.
 */
export function replaceInJson(text: string, lookup: IdLookup): string {
  try {
    JSON.parse(text);
  } catch {
    return text;
  }
  const colon = /\s*:/y;
  let result = '';
  let copied = 0;
  for (let open = text.indexOf('"'); open >= 0; ) {
    // A loop, because a regular expression overflows the stack on strings of some megabytes.
    let end = open + 1;
    while (text[end] !== '"') end += text[end] === '\\' ? 2 : 1;
    colon.lastIndex = ++end;
    const real = lookup(JSON.parse(text.slice(open, end)));
    if (real !== undefined) {
      result += text.slice(copied, open) + JSON.stringify(colon.test(text) ? `${real}` : real);
      copied = end;
    }
    open = text.indexOf('"', end);
  }
  return result + text.slice(copied);
}
