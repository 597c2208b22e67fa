import { once } from 'node:events';
import { request as forward } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { startSite } from '../harness/index.js';

/** Gives the tag that the site's template would write into this page, or nothing if the page has another template. */
export type TagFor = (html: string) => string | undefined;

export type AppProxy = Awaited<ReturnType<typeof startProxy>>;

/** A site that serves the drop-in, passes all else to an unchanged app on loopback, and adds the tag to its pages. */
export async function startProxy(appPort: number, tagFor: TagFor) {
  const site = await startSite();
  const posts: { url: string; status: number }[] = [];

  async function relay({ method, url: path, headers, body: sent }, response) {
    const plain = { ...headers, 'accept-encoding': 'identity', connection: 'close' };
    // Node's shared agent would reuse a socket that the app is about to close.
    const target = { host: '127.0.0.1', port: appPort, agent: false };
    const outgoing = forward({ ...target, method, path, headers: plain }).end(sent);
    // Django's development server sends a body after a HEAD, which Node reports once the answer is whole.
    outgoing.on('error', () => {});
    const [answer] = await once(outgoing, 'response');
    let body = await buffer(answer);
    if (method === 'POST') posts.push({ url: path, status: answer.statusCode });

    const tag = /^text\/html/.test(answer.headers['content-type'] ?? '') && tagFor(String(body));
    if (tag) body = Buffer.from(String(body).replace(/<head\b[^>]*>/, (head) => head + tag));
    const { 'transfer-encoding': _encoding, 'content-length': _length, ...rest } = answer.headers;
    response.writeHead(answer.statusCode, { ...rest, connection: 'close' }).end(body);
  }

  site.serve('/', undefined);
  site.app.head('/holdfast.js', (_request, response) => response.end());
  site.app.use((request, response) => relay(request, response).catch(() => response.destroy()));
  return {
    ...site,
    /** The status with which the app answered each POST whose URL holds `part`. */
    posts: (part: string) => posts.filter(({ url }) => url.includes(part)).map(({ status }) => status),
  };
}
