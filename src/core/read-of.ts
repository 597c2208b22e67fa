/** The headers of a write that a read of the same record would not have. */
const OF_THE_WRITE = /^(content-|if-|idempotency-|x-[cx]srf)/;

/** The GET of the record that an edit changes, by the same caller. */
export function readOf({ url, headers, credentials }: Request, init?: RequestInit): Request {
  const shared = [...headers].filter(([name]) => !OF_THE_WRITE.test(name));
  return new Request(url, { ...init, headers: shared, credentials });
}
