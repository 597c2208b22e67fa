import { once } from 'node:events';
import { createServer } from 'node:net';

/** A port on loopback, for a program that cannot choose its own and say which. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}
