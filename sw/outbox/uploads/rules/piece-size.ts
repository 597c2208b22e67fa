/*
 * How much one PATCH carries. Large pieces are fast, since each ends in a round trip. Small ones show progress, and
 * lose little at a break where a proxy or the server drops a request that was cut short. So a piece is as much as the
 * link carries in a few seconds, and once an upload has been broken off, never more than a small share of what has
 * arrived since. Each further break then costs that share at most.
 */

export const MIN_PIECE_BYTES = 262_144;
const MAX_PIECE_BYTES = 33_554_432;
const PIECE_MS = 4000;
const MAX_GROWTH = 8;
const SHARE_AT_RISK = 1 / 16;

/** What one attempt has seen of the link. */
export interface Run {
  /** Whether the attempt goes on from an earlier one. */
  isResumed: boolean;
  sentBytes: number;
  last?: { bytes: number; ms: number };
}

export function nextPieceBytes({ isResumed, sentBytes, last }: Run, maxBytes = MAX_PIECE_BYTES): number {
  const bySpeed = last ? last.bytes * Math.min(MAX_GROWTH, PIECE_MS / Math.max(1, last.ms)) : 0;
  const byRisk = isResumed ? sentBytes * SHARE_AT_RISK : Infinity;
  return Math.max(MIN_PIECE_BYTES, Math.floor(Math.min(bySpeed, byRisk, maxBytes)));
}
