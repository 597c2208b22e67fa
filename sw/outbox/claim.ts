import type { Handling } from './desk.js';
import type { Draft } from './rules/hooks.js';
import type { Write } from './rules/write.js';

/** A write that is marked as `sending`, and how to send it. */
export interface Claim extends Draft {
  route: Handling;
  probe?: boolean;
  /** The `seq` of the held or paused writes that it replaces if it is applied. */
  overtakes?: number[];
  /** Whether an earlier first attempt to its URL ends undelivered. It is only sent once that has proved false. */
  blocked?: Promise<boolean>;
  /** What the drain is still storing. If that fails, this attempt is not stored either, and is repeated in order. */
  after?: Promise<unknown>;
  /** Gives the write that the drain will send next, to be stored in the transaction that removes this one. */
  following?(): Write | undefined;
}

/** Whether delivering it changes other stored writes. */
export function affectsOthers({ write, overtakes }: Claim): boolean {
  return !!write.creates || !!overtakes?.length;
}
