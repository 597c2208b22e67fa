import { type AuthOptions, checkAuth } from '../../src/core/config/auth-options.js';
import {
  type Check,
  fields,
  flag,
  list,
  oneOf,
  oneOrMany,
  optional,
  refuse,
  text,
  token,
} from '../../src/core/config/check.js';
import { checkExtension, type Extension } from '../../src/core/extension.js';
import { checkPattern, type Pattern } from '../../src/core/pattern.js';
import type { Priority, Stage } from '../../src/core/stage.js';
import { refuseOptionsOfMissing } from './missing-features.js';

/** The options that a route has in any worker. */
export interface KernelRouteOptions {
  match: Pattern | Pattern[];
  exclude?: Pattern | Pattern[];
  /** Default: every method. */
  methods?: string[];
  /** Shown in metrics and events. Default: `match` if it is a string, else the route's place in the list. */
  name?: string;
  /** The place in a budget's line. A request's `Holdfast-Priority` header overrides it. Default: `normal`. */
  priority?: Priority;
  use?: (Stage | Extension)[];
}

/** A checked route. It also has the keys of each feature's `routeOptions`. */
export interface Route {
  match: Pattern[];
  exclude: Pattern[];
  methods: string[] | undefined;
  name: string;
  priority: Priority;
  /** The worker's extensions, the route's own, and then the adapters that are built in. */
  use: Extension[];
}

/** The options once checked, with every default filled in. It also has the keys of each feature's `options`. */
export interface Config {
  routes: Route[];
  /** What a stored write is sent through if an update has removed its route. */
  fallbackRoute: Route;
  auth: AuthOptions;
  /** Set if Workbox's caches are to go, with these others. */
  clearWorkboxCaches: string[] | undefined;
  use: Extension[];
}

type Checks = Record<string, Check<unknown>>;

/** The options that a feature adds. */
export interface FeatureOptions {
  name: string;
  /** A check for each key that it adds to the worker's options. */
  options?: Checks;
  /** The same for a route's. */
  routeOptions?: Checks;
  /** Checks a route against the worker's other options. */
  checkRoute?(route: Route, config: Config, path: string): void;
}

function checksOf(features: FeatureOptions[], key: 'options' | 'routeOptions'): Checks {
  return Object.assign({}, ...features.map((feature) => feature[key]));
}

function checkUse(features: FeatureOptions[]): Check<Extension[]> {
  return optional(
    list((value, path) => checkExtension(refuseOptionsOfMissing(value, path, features), path)),
    [],
  );
}

/** `true` is the empty list: only the caches that Workbox has named itself. */
function checkCacheNames(value: unknown, path: string): string[] | undefined {
  if (Array.isArray(value)) return list(text)(value, path);
  return flag(value, path) ? [] : undefined;
}

function checkRoute(value: unknown, path: string, features: FeatureOptions[]): Route {
  const route = fields(refuseOptionsOfMissing(value, path, features), path, {
    match: oneOrMany(checkPattern),
    exclude: optional(oneOrMany(checkPattern), []),
    methods: optional(list((method, methodPath) => token(method, methodPath).toUpperCase())),
    name: optional(text),
    priority: optional(oneOf('high', 'normal', 'low'), 'normal'),
    use: checkUse(features),
    ...checksOf(features, 'routeOptions'),
  });
  const [first] = route.match;
  return { ...route, name: route.name ?? (typeof first === 'string' ? first : path.replace(/^.*\./, '')) };
}

/** Every route gets the extensions in `builtIn`, after those that the app has named. */
export function checkOptions(
  value: unknown,
  path: string,
  features: FeatureOptions[],
  builtIn: Extension[] = [],
): Config {
  const checked = fields(refuseOptionsOfMissing(value, path, features), path, {
    routes: optional(
      list((route, routePath) => checkRoute(route, routePath, features)),
      [],
    ),
    auth: optional(checkAuth, {}),
    clearWorkboxCaches: optional(checkCacheNames),
    use: checkUse(features),
    ...checksOf(features, 'options'),
  });
  const config = { ...checked, fallbackRoute: checkRoute({ match: '/', name: 'unrouted' }, path, features) };
  config.routes.forEach((route, index) => {
    const routePath = `${path}.routes[${index}]`;
    for (const feature of features) feature.checkRoute?.(route, config, routePath);
    if (route.use.some(({ adapter, brings }) => brings && !adapter))
      refuse(`${routePath}.use`, 'has the app shell', `Move it to ${path}.use`);
  });
  for (const route of [...config.routes, config.fallbackRoute])
    route.use = [...config.use, ...route.use, ...builtIn];
  return config;
}
