/** Whether an answer may come from the browser's HTTP cache, which answers offline too and does not say so. */
export function mayBeCached({ method, cache }: Request, { status, headers }: Response): boolean {
  const control = headers.get('cache-control') ?? '';
  if (!/^(GET|HEAD)$/.test(method) || /no-store/.test(control) || /no-|reload/.test(cache)) return false;
  if (!status || /force|only/.test(cache) || /stale-while/.test(control)) return true;
  if (/no-cache|max-age=0/.test(control)) return false;
  return /max-age/.test(control) || headers.has('expires') || headers.has('last-modified');
}
