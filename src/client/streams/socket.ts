import type { StandardSchemaV1 } from '@standard-schema/spec';
import ReconnectingWebSocket from 'partysocket/ws';
import { callable, demand, fields, list, optional, positive, text } from '../../core/config/check.js';
import { fromReport, HoldfastError } from '../../core/errors.js';
import type { CacheTarget } from '../../link/api/cache.js';
import { within } from '../../link/deadline.js';
import { ClientError } from '../call/client-error.js';
import { notify, report } from '../call/notify.js';
import { askController, controller } from '../worker/worker-link.js';
import { parseMessage } from './open-stream.js';

export interface SocketOptions<Message> {
  /** Checks each message, which is JSON. One that fails goes to `onError`, and the socket stays open. */
  schema?: StandardSchemaV1<unknown, Message>;
  /** The cached reads that a message makes out of date. They are gone before `onMessage` runs. */
  invalidates?(message: Message): CacheTarget | CacheTarget[] | undefined;
  onMessage?(message: Message): void;
  /** After a reconnection, messages may have been missed. */
  onOpen?(event: { reconnected: boolean }): void;
  /** Default: the error is logged. */
  onError?(error: Error): void;
  protocols?: string[];
  /** The first wait before reconnecting, give or take half. It doubles, up to 30 times that. Default: 1,000. */
  reconnectMs?: number;
  /** For Node before 22: the class from the `ws` package. */
  WebSocket?: unknown;
}

export interface Socket {
  /** Sends JSON, and says whether it left now. Up to 1,000 messages wait, in memory only, for a connection. */
  send(message: unknown): boolean;
  close(): void;
}

const MAX_WAITING = 1000;
const INVALIDATE_WAIT_MS = 2000;

async function invalidate(target: CacheTarget): Promise<void> {
  const worker = controller();
  const reply =
    worker && (await within(INVALIDATE_WAIT_MS, askController(worker, 'cache.invalidate', target), () => {}));
  if (reply && 'error' in reply) throw fromReport(reply.error);
}

function toSocketUrl(url: string): string {
  const whole = new URL(url, globalThis.location?.href).href.replace(/^http/, 'ws');
  return demand(whole, 'The URL', /^wss?:/.test(whole), 'a ws, wss, http or https URL');
}

/**
 * A WebSocket that reconnects, and hands over its messages checked and in order. A function for `url` is called
 * before each connection, so it can hold a fresh token.
 *
 * @example
 * socket('/live', { schema: Change, invalidates: ({ town }) => ({ url: `/api/towns/${town}` }), onMessage: reload });
 */
export function socket<Message = unknown>(
  url: string | (() => string | Promise<string>),
  options: SocketOptions<Message>,
): Socket {
  const { onError, protocols, reconnectMs, WebSocket } = fields(options, 'options', {
    schema: (value, path) => demand(value, path, !value || '~standard' in Object(value), 'a Standard Schema'),
    invalidates: optional(callable),
    onMessage: optional(callable),
    onOpen: optional(callable),
    onError: optional(callable<(error: Error) => void>, report),
    protocols: optional(list(text)),
    reconnectMs: optional(positive, 1000),
    WebSocket: (value = globalThis.WebSocket, path) => callable(value, path),
  });
  const { schema, invalidates, onMessage, onOpen } = options;
  // The library has no jitter, so each socket gets waits of its own.
  const firstWaitMs = reconnectMs * (0.5 + Math.random());
  const inner = new ReconnectingWebSocket(
    typeof url === 'function' ? async () => toSocketUrl(await url()) : toSocketUrl(url),
    protocols,
    {
      WebSocket,
      minReconnectionDelay: firstWaitMs,
      maxReconnectionDelay: firstWaitMs * 30,
      reconnectionDelayGrowFactor: 2,
      connectionTimeout: 20_000,
    },
  );
  inner.binaryType = 'arraybuffer';
  const about = (): { method: string; url: string } => ({ method: 'GET', url: inner.url });
  let opened = false;
  let closed = false;
  let waiting = 0;
  let turn = Promise.resolve();

  async function receive(data: string | ArrayBuffer): Promise<void> {
    const json = typeof data === 'string' ? data : new TextDecoder().decode(data);
    const message = await parseMessage(json, schema, about());
    try {
      await Promise.all([invalidates?.(message) ?? []].flat().map(invalidate));
    } finally {
      if (!closed) notify(onMessage, message);
    }
  }

  inner.onmessage = ({ data }) => {
    turn = turn.then(() => receive(data)).catch((error) => notify(closed ? undefined : onError, error));
  };
  inner.onopen = () => {
    const reconnected = opened;
    opened = true;
    waiting = 0;
    notify(onOpen, { reconnected });
  };
  inner.onerror = ({ error: cause }) => {
    const error = new ClientError('network', 'has no connection', 'It will reconnect.', {
      ...about(),
      cause,
    });
    if (!closed) notify(onError, error);
  };

  return {
    send(message) {
      if (closed || (inner.readyState !== inner.OPEN && ++waiting > MAX_WAITING)) {
        const problem = closed ? 'The socket is closed.' : `${MAX_WAITING} messages wait for the socket.`;
        throw new HoldfastError('conflict', problem, 'Send what must not be lost through the outbox.');
      }
      return inner.send(JSON.stringify(message));
    },
    close() {
      closed = true;
      inner.close();
    },
  };
}
