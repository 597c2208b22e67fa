/**
 * Returns the function that adds an empty `data` line to the end of each block of an event stream, chunk by chunk.
 * The parser drops a block without data, and its `id` with it, which HTML (§9.2.6) says still counts. Afterwards such
 * a block has the data `''`, and every other block's data ends in one more line feed.
 */
export function endingBlocks(): (chunk: string) => string {
  let last = '\n';
  return (chunk) => {
    // A CRLF may be split between two chunks.
    const whole = last === '\r' ? chunk.replace(/^\n/, '') : chunk;
    const startsLine = last === '\r' || last === '\n';
    last = chunk.at(-1) ?? last;
    return whole
      .replace(/\r\n?/g, '\n')
      .replace(/\n/g, (end, at: number, text: string) =>
        (at ? text[at - 1] === '\n' : startsLine) ? 'data:\n\n' : end,
      );
  };
}
