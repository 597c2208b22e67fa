import { execFileSync } from 'node:child_process';
import { createHash, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createSecureServer, type Http2Session } from 'node:http2';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from '../harness/index.js';

export const LATENCY_MS = 150;

export type DistantSite = Awaited<ReturnType<typeof startDistantSite>>;

/** Browsers speak HTTP/2 only over TLS. This makes a key for one run, and the flag that has Chromium trust it alone. */
export function makeCertificate() {
  const folder = mkdtempSync(join(tmpdir(), 'holdfast-tls-'));
  const request = 'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=127.0.0.1 -keyout key -out cert';
  try {
    execFileSync('openssl', request.split(' '), { cwd: folder, stdio: 'pipe' });
    const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(folder, name)));
    const publicKey = new X509Certificate(cert).publicKey.export({ type: 'spki', format: 'der' });
    const hash = createHash('sha256').update(publicKey).digest('base64');
    return { tls: { key, cert }, trustFlag: `--ignore-certificate-errors-spki-list=${hash}` };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** A site on loopback that speaks only HTTP/2, has no rate limit, and gives each answer `LATENCY_MS` late. */
export async function startDistantSite(tls: { key: Buffer; cert: Buffer }, page: string) {
  const files = {
    '/': ['text/html', page],
    '/holdfast.js': ['text/javascript', readFileSync(`${root}/dist/holdfast.js`)],
  };
  const record = ['application/json', JSON.stringify({ text: 'x'.repeat(1000) })];
  const sessions = new Set<Http2Session>();
  const server = createSecureServer(tls, (request, response) => {
    if (site.isStalled) return;
    if (request.url.startsWith('/api/')) site.apiRequests++;
    const [type, body] = files[request.url.split('?')[0]] ?? record;
    const answer = () =>
      response.writeHead(200, { 'Content-Type': type, 'Cache-Control': 'no-cache' }).end(body);
    request.resume().on('end', () => setTimeout(answer, LATENCY_MS));
  });
  server.on('session', (session) => sessions.add(session));
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const site = {
    url: `https://127.0.0.1:${server.address().port}/`,
    apiRequests: 0,
    /** While it is set, requests are accepted and never answered. */
    isStalled: false,
    close() {
      for (const session of sessions) session.destroy();
      server.close();
    },
  };
  return site;
}
