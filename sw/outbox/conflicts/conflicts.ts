import type { Outgoing } from '../sending/outgoing.js';
import type { OutboxState } from '../state.js';
import { addBase, noteEdit, readSeen } from './bases.js';
import { choosingMine, conflictOf } from './control.js';
import type { ConflictHooks } from './hooks.js';
import { replayEdit } from './replay.js';

export function createConflicts(state: OutboxState): ConflictHooks {
  return {
    readSeen: (options, context) => readSeen(state, options, context),
    addBase,
    replay(outgoing: Outgoing, request, send) {
      const { versions } = outgoing.write;
      return versions && replayEdit(state, outgoing, versions, request, send);
    },
    noteEdit,
    conflictOf,
    choosingMine,
  };
}
