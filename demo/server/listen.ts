import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';

const NEARBY_PORTS = 10;

/**
 * Listens on loopback. A busy port gives way to the next one rather than to a random one: the browser's storage
 * belongs to an origin, so the address should be the same next time.
 */
export async function listen(
  app: RequestListener,
  wanted: number,
): Promise<{ server: Server; url: string; moved: boolean }> {
  for (let port = wanted; ; port = port < Math.min(wanted + NEARBY_PORTS, 65_535) ? port + 1 : 0) {
    const server = createServer(app).listen(port, '127.0.0.1');
    try {
      await once(server, 'listening');
      return {
        server,
        url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
        moved: port !== wanted,
      };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE' || port === 0) throw error;
    }
  }
}
