import type { Route } from '../../src/core/config/route-options.js';
import type { LimitsApi } from '../../src/link/api/limits.js';
import type { Stage } from '../../src/stages/stage.js';
import type { Hooks, Runtime } from '../runtime.js';

/** Each gives `undefined` where the route has that feature switched off. */
export interface Limits extends Hooks {
  measure(route: Route): Stage | undefined;
  merge(route: Route): Stage | undefined;
  retry(route: Route): Stage | undefined;
  breaker(route: Route): Stage | undefined;
  budget(route: Route): Stage | undefined;
  control: LimitsApi;
}

export function createLimits(_runtime: Runtime): Limits {
  const off = (): undefined => undefined;
  return { measure: off, merge: off, retry: off, breaker: off, budget: off, control: {} as LimitsApi };
}
