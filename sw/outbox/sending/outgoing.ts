import type { Draft } from '../hooks.js';
import type { Write } from '../rules/write.js';
import type { WriteRoute } from '../state.js';

/** A write that is marked as `sending`, and how to send it. */
export interface Outgoing extends Draft {
  route: WriteRoute;
  probe?: boolean;
  /** The `seq` of the held or paused writes that it replaces if it is applied. */
  overtakes?: number[];
  /** Whether an earlier first attempt to its URL ends undelivered. It is only sent once that has proved false. */
  blocked?: Promise<boolean>;
  /** Set once its body is no longer the stored one, because part of it has been applied. */
  shortened?: boolean;
  /** What the drain is still storing. If that fails, this attempt is not stored either, and is repeated in order. */
  after?: Promise<unknown>;
  /** Gives the write that the drain will send next, to be stored in the transaction that removes this one. */
  following?(): Write | undefined;
}

/** Whether delivering it changes other stored writes. */
export function affectsOthers({ write, overtakes }: Outgoing): boolean {
  return !!write.creates || !!overtakes?.length;
}
