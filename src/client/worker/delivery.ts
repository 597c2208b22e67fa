import type { WriteInfo } from '../../link/api/outbox.js';
import { resultOf } from '../../link/call-worker.js';
import { type Channel, openChannel } from '../../link/channel.js';
import { scoped } from '../../link/names.js';
import { ClientError, type SentRequest } from '../call/client-error.js';
import { askController, controller } from './worker-link.js';

interface Announcement {
  type: string;
  detail?: { id?: string };
}

/** The server's answer to a queued write, once the outbox has one. */
export async function awaitDelivery(id: string, sent: SentRequest, signal?: AbortSignal): Promise<Response> {
  function undelivered(why: string, cause?: unknown): ClientError {
    const remedy = 'See hf.outbox.list().';
    return new ClientError('undelivered', `has no answer (${why})`, remedy, { ...sent, cause });
  }

  async function call(method: string, ...args: unknown[]): Promise<unknown> {
    const reply = await askController(controller() as ServiceWorker, method, ...args);
    if ('error' in reply) throw undelivered(reply.error.code, reply.error);
    return resultOf(reply);
  }

  /** The answer if the write has been delivered or refused, and `undefined` while it still waits. */
  async function finalAnswer(): Promise<Response | undefined> {
    const write = ((await call('outbox.list')) as WriteInfo[]).find((listed) => listed.id === id);
    if (write && write.state !== 'failed') return;
    const response = (await call('outbox.result', id)) as Response | undefined;
    if (!write && response?.headers.has('holdfast-body')) throw undelivered('delivered, body lost');
    // A write can fail on a 200, as from a login page, or long after its last answer.
    if (response && (!write || (write.reason === 'status' && !response.ok))) return response;
    throw undelivered(write?.reason ?? 'no longer listed');
  }

  const registration = controller() && (await navigator.serviceWorker.getRegistration());
  if (!registration) throw undelivered('no worker');
  let channel: Channel<Announcement> | undefined;
  return new Promise<Response>((resolve, reject) => {
    const check = (): unknown => finalAnswer().then((response) => response && resolve(response), reject);
    const hear = ({ type, detail }: Announcement): void => {
      if (type === 'uninstall') reject(undelivered('no worker'));
      // A worker may have stopped between storing an answer and announcing it, or in the middle of a call.
      else if (type === 'start' || type === 'user' || detail?.id === id) check();
    };
    channel = openChannel(scoped(registration.scope, 'events'), hear, check);
    signal?.throwIfAborted();
    signal?.addEventListener('abort', reject);
    check();
  }).finally(() => channel?.close());
}
