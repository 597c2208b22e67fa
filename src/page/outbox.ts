import type { OutboxApi } from '../link/api/outbox.js';
import type { Bus } from '../link/bus.js';
import { type Call, remote } from './call.js';

/** The page's side of the outbox: `hf.outbox`, and the triggers that need a page. Called once connected. */
export function connectOutbox(call: Call, _bus: Bus): OutboxApi {
  return remote<OutboxApi>(call, 'outbox', ['list', 'flush', 'retry', 'discard', 'result', 'export']);
}
