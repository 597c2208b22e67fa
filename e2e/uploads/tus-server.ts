import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { FileStore } from '@tus/file-store';
import { Server, type ServerOptions } from '@tus/server';

export type TusServer = Awaited<ReturnType<typeof startTus>>;

/** Sees a request before the tus server does, and may answer it. `pass` hands it on. */
export type Gate = (request: IncomingMessage, response: ServerResponse, pass: () => void) => unknown;

export async function sha256Of(path: string) {
  const hash = createHash('sha256');
  await pipeline(createReadStream(path), hash);
  return hash.digest('hex');
}

/** The real @tus/server on a folder of its own. `handle` serves it on any site, and `url` on an origin of its own. */
export async function startTus(options: Partial<ServerOptions> = {}) {
  const directory = await mkdtemp(join(tmpdir(), 'holdfast-tus-'));
  const store = new FileStore({ directory });
  const real = new Server({ path: '/files', datastore: store, ...options });
  const pathOf = (location: string) => join(directory, location.split('/').at(-1));

  function handle(request: IncomingMessage, response: ServerResponse) {
    const { method, url, headers } = request;
    if (method !== 'OPTIONS') tus.requests.push({ method, url, headers });
    // It counts the body as the socket delivers it, without taking it from the server.
    const push = request.push.bind(request);
    request.push = (chunk) => {
      tus.receivedBytes += chunk?.length ?? 0;
      const wantsMore = push(chunk);
      if (chunk) tus.onBytes?.(request);
      return wantsMore;
    };
    tus.gate(request, response, () => real.handle(request, response));
  }

  const server = createServer(handle).listen(0, '127.0.0.1');
  await once(server, 'listening');

  const tus = {
    url: `http://127.0.0.1:${server.address().port}`,
    handle,
    options: real.options,
    gate: ((_request, _response, pass) => pass()) as Gate,
    onBytes: undefined as ((request: IncomingMessage) => void) | undefined,
    requests: [] as Pick<IncomingMessage, 'method' | 'url' | 'headers'>[],
    receivedBytes: 0,
    methods: () => tus.requests.map(({ method }) => method),
    ids: async () => (await readdir(directory)).filter((name) => !name.endsWith('.json')),
    upload: (location: string) => store.getUpload(location.split('/').at(-1)),
    sha256: (location: string) => sha256Of(pathOf(location)),
    /** Deletes every upload, as the server's expiry does. */
    async expire() {
      for (const id of await tus.ids()) await store.remove(id);
    },
    async close() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
      await rm(directory, { recursive: true, force: true, maxRetries: 5 });
    },
  };
  return tus;
}
