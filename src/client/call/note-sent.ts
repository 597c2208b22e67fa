import type { SentRequest } from './client-error.js';
import type { AnyOptions } from './options.js';

/**
 * Adds a stage to a call's options that fills in `sent`. `graphql`, `paginate` and the streams need it for their
 * errors, and cannot take it from the response: one from the worker's cache, or from a mock, may have no URL.
 */
export function noteSent(options: AnyOptions): { options: AnyOptions; sent: SentRequest } {
  const sent = { method: '', url: '' };
  const use: AnyOptions['use'] = [
    ({ request: { method, url, headers } }, next) => {
      Object.assign(sent, { method, url, idempotencyKey: headers.get('idempotency-key') ?? undefined });
      return next();
    },
    ...(options.use ?? []),
  ];
  return { options: { ...options, use }, sent };
}
