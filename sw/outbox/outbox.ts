import type { Route } from '../../src/core/config/route-options.js';
import type { OutboxControl } from '../../src/link/api/outbox.js';
import type { Stage } from '../../src/stages/stage.js';
import type { Hooks, Runtime } from '../runtime.js';

export interface Outbox extends Hooks {
  /** Takes writes. `undefined` if the route does not queue. */
  stage(route: Route): Stage | undefined;
  /** Stands in front of the cache, to lay pending writes over what it answers. */
  readStage(route: Route): Stage | undefined;
  /** How many writes are undelivered, of all users. */
  count(): Promise<number>;
  control: OutboxControl;
}

export function createOutbox(_runtime: Runtime, _makeRoom: (bytes: number) => Promise<void>): Outbox {
  return {
    stage: () => undefined,
    readStage: () => undefined,
    count: async () => 0,
    control: {} as OutboxControl,
  };
}
