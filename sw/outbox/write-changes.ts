import { demand, fields, optional, record, text } from '../../src/core/config/check.js';
import { HoldfastError } from '../../src/core/errors.js';
import type { WriteChanges } from '../../src/link/api/outbox.js';
import { renewKey } from './messages.js';
import type { Write } from './rules/write.js';

/* What `hf.outbox.retry` may change in a stored write. */

export function checkChanges(value: unknown, path: string): WriteChanges {
  return fields(value, path, {
    body: optional((body, at) =>
      demand<WriteChanges['body']>(
        body,
        at,
        typeof body === 'string' ||
          body instanceof Blob ||
          body instanceof ArrayBuffer ||
          ArrayBuffer.isView(body),
        'a string, a Blob or bytes',
      ),
    ),
    headers: optional(record((header, at) => (header === null ? null : text(header, at)))),
  });
}

export function changedHeaders(
  write: Write,
  changes: WriteChanges['headers'],
  isNew: boolean,
): Write['headers'] {
  const headers = new Headers(write.headers);
  if (isNew) renewKey(headers);
  for (const [name, value] of Object.entries(changes ?? {})) {
    try {
      if (value === null) headers.delete(name);
      else headers.set(name, value);
    } catch (cause) {
      throw new HoldfastError(
        'argument',
        `changes.headers.${name} is not valid.`,
        'Give what HTTP allows.',
        cause,
      );
    }
  }
  return [...headers];
}
