import { request as forward } from 'node:http';
import { startSite } from '../../harness/index.js';
import { REUSES_BUILDS } from './project.js';

export type Relay = Awaited<ReturnType<typeof startRelay>>;

/** A network that can be cut, in front of a server on loopback. Answers pass as they come, so streams stay streams. */
export async function startRelay(appPort: number) {
  const site = await startSite();
  let editPage: ((html: string) => string) | undefined;

  site.serve('/', undefined);
  if (!REUSES_BUILDS) site.serve('/holdfast.js', undefined);
  site.app.use(({ method, url: path, headers: sent, body }, response) => {
    const headers = { ...sent, connection: 'close', ...(editPage && { 'accept-encoding': 'identity' }) };
    const outgoing = forward({ host: '127.0.0.1', port: appPort, agent: false, method, path, headers });
    outgoing.on('error', () => response.destroy()).end(body);
    response.on('close', () => outgoing.destroy());
    outgoing.on('response', (answer) => {
      const edit = /^text\/html/.test(answer.headers['content-type'] ?? '') && editPage;
      if (edit) delete answer.headers['content-length'];
      response.writeHead(answer.statusCode, answer.headers).flushHeaders();
      if (edit) answer.setEncoding('utf8');
      answer.on('data', (chunk) => response.write(edit ? edit(chunk) : chunk));
      answer.on('end', () => response.end()).on('error', () => response.destroy());
    });
  });

  return {
    ...site,
    /** Tries another tag without another build. With no attributes at all, the pages have no Holdfast. */
    retag(attributes?: string) {
      const tag = `<script ${attributes ? `src="/holdfast.js" ${attributes}` : 'type="text/plain"'}>`;
      editPage = (html) => html.replace(/<script\b[^>]*\bsrc="\/holdfast\.js"[^>]*>/g, () => tag);
    },
  };
}
