import type { UploadIntake } from '../intake/intake.js';
import type { UploadAttempt } from '../sending/attempt.js';
import type { Drains } from '../sending/drains.js';
import type { OutboxState } from '../state.js';
import { createUploadAttempt } from './attempt.js';
import { createDependants } from './dependants.js';
import type { UploadHooks } from './hooks.js';
import { createUploadIntake } from './intake.js';
import { createParts } from './parts.js';
import { UPLOAD_LANES } from './rules/lanes.js';
import { terminate } from './terminate.js';

/** An upload is taken in and sent in ways of its own. In all else, it is a write like any other. */
export interface Uploads extends UploadHooks {
  intake: UploadIntake;
  attempt: UploadAttempt;
  /** The names of the lanes that uploads take unless their route names one. */
  lanes: string[];
  /** Deletes what a stopped worker had stored of files that never became writes. */
  sweep(): Promise<void>;
}

/** Stores a file in parts, and sends it by the tus protocol: https://tus.io/protocols/resumable-upload */
export function createUploads(state: OutboxState, drainUpTo: Drains['drainUpTo']): Uploads {
  const parts = createParts(state);
  return {
    ...createDependants(state),
    lanes: UPLOAD_LANES,
    intake: createUploadIntake(state, parts),
    attempt: createUploadAttempt(state, drainUpTo, parts),
    terminate: (write) => terminate(state, write),
    file: (write) => parts.read(write.id, 0, write.bytes),
    sweep: parts.sweep,
  };
}
