import { createHash } from 'node:crypto';
import type { Request, RequestHandler } from 'express';
import type { UserId } from '../shared/model.js';
import { Problem } from './problem.js';
import type { Reply, State, Store } from './store.js';

const MAX_KEY_LENGTH = 200;
const REMEMBERED_KEYS = 1000;

/**
 * Holdfast delivers a write at least once. This makes it exactly once: the reply is saved under the write's
 * Idempotency-Key in the same transaction as the change, and a repeat gets that reply and changes nothing.
 */
export function exactlyOnce(
  store: Store,
  apply: (draft: State, request: Request, user: UserId) => Reply,
): RequestHandler {
  function replyTo(request: Request, user: UserId): Reply {
    const given = request.get('Idempotency-Key');
    if (!given) return store.change((draft) => apply(draft, request, user));
    if (given.length > MAX_KEY_LENGTH) {
      throw new Problem(400, `Idempotency-Key is over ${MAX_KEY_LENGTH} characters.`);
    }

    const key = JSON.stringify([user, given]);
    const fingerprint = createHash('sha256')
      .update(JSON.stringify([request.method, request.originalUrl, request.body]))
      .digest('base64');
    const earlier = store.state.replies.find((saved) => saved.key === key);
    if (earlier?.fingerprint === fingerprint) return earlier.reply;
    if (earlier) throw new Problem(422, 'This Idempotency-Key was used for another request.');

    return store.change((draft) => {
      const reply = apply(draft, request, user);
      draft.replies = [...draft.replies, { key, fingerprint, reply: structuredClone(reply) }].slice(
        -REMEMBERED_KEYS,
      );
      return reply;
    });
  }

  return (request, response) => {
    const { status, headers = {}, body } = replyTo(request, response.locals.user);
    response.status(status).set(headers).json(body);
  };
}
