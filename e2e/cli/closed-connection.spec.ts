import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect } from '../harness/index.js';
import { test } from './fixtures.js';

// A container's published port behaves like this while nothing listens inside.
for (const command of ['doctor', 'types']) {
  test(`${command} fails with the cause when a server closes the connection at once`, async ({
    holdfast,
  }) => {
    const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
    await once(server, 'listening');

    const { status, stdout, stderr } = await holdfast(command, `http://127.0.0.1:${server.address().port}/`);
    server.close();

    expect(stdout + stderr).toContain('cannot be reached');
    expect(status).toBe(1);
  });
}
