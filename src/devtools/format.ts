export function bytes(count: number): string {
  if (count < 1000) return `${count} B`;
  return count < 999_950 ? `${(count / 1000).toFixed(1)} kB` : `${(count / 1e6).toFixed(1)} MB`;
}

export function duration(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)} ms`;
  if (ms < 120_000) return `${Number((ms / 1000).toFixed(1))} s`;
  return ms < 7_200_000 ? `${Math.round(ms / 60_000)} min` : `${Math.round(ms / 3_600_000)} h`;
}

/** The time of day, with the date unless it is today's. */
export function clock(epochMs: number): string {
  const date = new Date(epochMs);
  const time = date.toLocaleTimeString([], { hourCycle: 'h23' });
  return date.toDateString() === new Date().toDateString() ? time : `${date.toLocaleDateString()} ${time}`;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** Without the origin, if it is the page's own. */
export function shortUrl(url: string): string {
  // A damaged write may have no URL.
  return `${url}`.startsWith(`${location.origin}/`) ? url.slice(location.origin.length) : `${url}`;
}
