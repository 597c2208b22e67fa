import type { Stage } from '../../stages/stage.js';
import { type AuthOptions, checkAuth } from './auth-options.js';
import { type CacheOptions, checkCache } from './cache-options.js';
import { fields, list, optional, refuse } from './check.js';
import { checkExtension, type Extension } from './extension.js';
import { checkBudgetName, type LimitOptions, type Limits, limitChecks } from './limit-options.js';
import { checkOutbox, type OutboxOptions } from './outbox-options.js';
import { checkRoute, type Route, type RouteOptions } from './route-options.js';

/** What `createWorker` and `data-config` take. docs/options.md lists every option with its default. */
export interface WorkerOptions extends LimitOptions {
  /** The first match wins. A request that none matches is not touched. */
  routes?: RouteOptions[];
  cache?: CacheOptions;
  outbox?: OutboxOptions;
  auth?: AuthOptions;
  /** Stages and extensions for every route. */
  use?: (Stage | Extension)[];
}

/** The options once checked, with every default filled in. */
export interface Config extends Limits {
  routes: Route[];
  cache: ReturnType<typeof checkCache>;
  outbox: ReturnType<typeof checkOutbox>;
  auth: AuthOptions;
  use: Extension[];
}

export function checkWorkerOptions(value: unknown, path: string): Config {
  const config = fields(value, path, {
    routes: optional(list(checkRoute), []),
    cache: optional(checkCache, {}),
    outbox: optional(checkOutbox, {}),
    auth: optional(checkAuth, {}),
    use: optional(list(checkExtension), []),
    ...limitChecks(),
  });
  config.routes.forEach((route, index) => {
    checkBudgetName(route, config, `${path}.routes[${index}]`);
    if (route.use.some(({ shell }) => shell))
      refuse(`${path}.routes[${index}].use`, 'has the app shell', `Move it to ${path}.use`);
    route.use.unshift(...config.use);
  });
  return config;
}
