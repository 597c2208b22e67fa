import { once } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { z } from 'zod';
import { socket } from '../index.js';

async function connect(options, url = (base) => base) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  const seen = [];
  const live = socket(url(`http://127.0.0.1:${server.address().port}`), {
    WebSocket,
    reconnectMs: 5,
    onMessage: (message) => seen.push(message),
    onError: ({ code }) => seen.push(code),
    ...options,
  });
  onTestFinished(() => {
    live.close();
    server.close();
  });
  return { server, live, seen };
}

const until = (check) => vi.waitFor(check, 10_000);

test('messages arrive checked and in order, and a bad one does not close the socket', async () => {
  const slowOnOne = z
    .number()
    .refine((n) => new Promise((resolve) => setTimeout(resolve, n === 1 ? 20 : 0, true)));
  const { server, seen } = await connect({ schema: slowOnOne });
  const [peer] = await once(server, 'connection');
  for (const message of ['1', '"two"', '{oops', Buffer.from('4')]) peer.send(message);
  await until(() => expect(seen).toEqual([1, 'validation', 'parse', 4]));
});

test('it reconnects with a fresh URL, and sends what waited', async () => {
  let token = 0;
  const [opens, arrived] = [[], []];
  const { server, live } = await connect(
    { onOpen: (event) => opens.push(event) },
    (base) => () => `${base}/?t=${++token}`,
  );
  server.on('connection', (peer, { url }) =>
    peer.on('message', (data) => arrived.push(`${url} ${data}`) && peer.terminate()),
  );
  expect(live.send({ n: 1 })).toBe(false);
  await until(() => expect(opens).toEqual([{ reconnected: false }, { reconnected: true }]));
  expect(live.send({ n: 2 })).toBe(true);
  await until(() => expect(arrived).toEqual(['/?t=1 {"n":1}', '/?t=2 {"n":2}']));
});

test('a message that could only be lost is refused', async () => {
  const { live } = await connect({});
  for (let n = 0; n < 1000; n++) live.send(n);
  expect(() => live.send('one more')).toThrow('1000 messages wait');
  live.close();
  expect(() => live.send('late')).toThrow('closed');
});
