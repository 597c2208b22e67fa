import { callable, fields, optional } from '../../../src/core/config/check.js';
import type { WriteInfo } from '../../../src/link/api/outbox.js';
import type { OutboxExtension } from '../options.js';
import { describe } from '../rules/write.js';

export interface KeepLatestOptions {
  /** Writes with one key replace each other; `undefined` leaves a write alone. Default: the URL of a PUT. */
  key?: (write: WriteInfo) => string | undefined;
}

/**
 * Drops a waiting write when a newer one with the same key comes. One that has been attempted stays, as it may have
 * reached the server.
 *
 * @example
 * createWorker({ routes: [{ match: '/api/drafts/', outbox: true, use: [keepLatest()] }] }).listen();
 */
export function keepLatest(options: KeepLatestOptions = {}): OutboxExtension {
  const { key = ({ method, url }: WriteInfo) => (method === 'PUT' ? url : undefined) } = fields(
    options,
    'keepLatest',
    {
      key: optional(callable<KeepLatestOptions['key']>),
    },
  );

  return {
    outbox: {
      dropsWrites: true,
      async adding(tx, { write }) {
        const given = key(describe(write));
        if (given === undefined) return;
        const tag = `latest:${write.lane}${given}`;
        write.tags = [...(write.tags ?? []), tag];
        for (const old of await tx.writes.index('tags').getAll(tag)) {
          // Other writes may be waiting for the id of a create.
          if (old.attempts || old.creates || old.state === 'failed') continue;
          tx.remove(old);
          tx.announce('write-discarded', { ...old, reason: 'superseded' });
        }
      },
    },
  };
}
