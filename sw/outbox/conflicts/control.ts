import { HoldfastError } from '../../../src/core/errors.js';
import type { WriteConflict } from '../../../src/link/api/outbox.js';
import type { Draft } from '../hooks.js';
import type { Write } from '../rules/write.js';
import { editOf } from './messages.js';
import { compare } from './rules/compare.js';
import type { Versions } from './rules/versions.js';

const awaitsChoice = ({ state, versions }: Write): boolean =>
  state === 'failed' && !!versions?.theirs && !versions.keepsMine;

export function conflictOf({ write, body }: Draft): WriteConflict | undefined {
  if (!awaitsChoice(write)) return undefined;
  const base = write.versions?.base.record;
  const { record: theirs, etag } = write.versions?.theirs ?? {};
  return { base, mine: compare(editOf(write, body), base, theirs).mine, theirs, etag };
}

/** The write's versions once the person has chosen it over the one that they were shown. */
export function choosingMine(write: Write): Versions {
  if (write.versions && awaitsChoice(write)) return { ...write.versions, keepsMine: true };
  throw new HoldfastError(
    'argument',
    `The write ${write.id} has no conflict to settle.`,
    'Give one for which conflict() has versions, or call retry().',
  );
}
