import type { SaveFailure, SaveFailureReason } from '../../../../src/link/api/saved.js';
import { isFull } from '../../storage/disk.js';

/** Why one URL cannot be saved. The save goes on with the others. */
export class NotSaved extends Error {
  constructor(
    readonly reason: SaveFailureReason,
    message: string,
    readonly details: { status?: number; retryInMs?: number } = {},
  ) {
    super(message);
  }
}

export const NO_ROOM = 'The device has no room for it. Unsave another set, or free some space.';

export function storageFailure(error: unknown): NotSaved {
  return new NotSaved('storage', isFull(error) ? NO_ROOM : `Storage failed: ${error}.`);
}

export function failureFor(url: string, error: unknown): SaveFailure {
  if (!(error instanceof NotSaved))
    return { url, reason: 'network', message: `The request failed: ${error}` };
  const { reason, message, details } = error;
  return { url, reason, ...(details.status !== undefined && { status: details.status }), message };
}
