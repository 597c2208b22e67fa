import { createHash } from 'node:crypto';
import type { Arrival } from '../harness/site.js';

/** A request as a server saw it, less what is bound to differ between two runs. */
export interface Received {
  request: string;
  headers: Record<string, string>;
  body: string;
}

export function toReceived(origin: string, { method, url, headers, body }: Arrival): Received {
  const boundary = /boundary=(.+)/.exec(headers['content-type'])?.[1];
  const steady = (text: string) => (boundary ? text.replaceAll(boundary, 'boundary') : text);
  const content = steady(body.toString('latin1'));
  const { host, ...rest } = headers;
  // The boundary is random, and in Firefox so is its length.
  if (boundary)
    Object.assign(rest, {
      'content-type': steady(rest['content-type']),
      'content-length': `${content.length}`,
    });
  return {
    request: `${method} ${origin}${url}`,
    headers: rest,
    body: content.length < 200 ? content : createHash('sha1').update(content).digest('hex'),
  };
}
