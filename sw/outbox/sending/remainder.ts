import { reporting } from '../../kernel/adapters.js';
import { answerForAdapter, forAdapter, renewKey } from '../messages.js';
import type { Answer } from '../rules/write.js';
import type { OutboxState } from '../state.js';
import type { Outgoing } from './outgoing.js';

/** What is left of a batch that the server applied in part, or `undefined` if its adapter knows of no such part. */
export function remainderOf(
  state: OutboxState,
  outgoing: Outgoing,
  response: Response,
  answer: Answer,
): Outgoing | undefined {
  const { write, route } = outgoing;
  const request = forAdapter(outgoing);
  return reporting(state, () => {
    const left = state
      .adapterOf(route, request)
      ?.remainder?.(request, answerForAdapter(response, answer, write.url));
    if (!left) return undefined;
    const { href: url } = new URL(left.url, write.url);
    const { buffer: body } = new TextEncoder().encode(left.body);
    const headers = new Headers(write.headers);
    renewKey(headers);
    const changed = { url, headers: [...headers], bytes: body.byteLength, doubts: undefined };
    return { ...outgoing, write: { ...write, ...changed }, body, shortened: true };
  });
}
