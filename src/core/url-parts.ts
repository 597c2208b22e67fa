export function withoutFragment(url: string): string {
  return url.replace(/#.*/, '');
}

/** The fragment goes too. */
export function withoutQuery(url: URL | string): string {
  return String(url).replace(/[?#].*/, '');
}
