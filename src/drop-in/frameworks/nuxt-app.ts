/* The parts of Nuxt's app that Holdfast uses. Those with an underscore are private, so they may be missing. */

interface Ref<Value> {
  value: Value;
}

export interface Route {
  fullPath: string;
}

/** The state of one `useFetch` or `useAsyncData`. */
interface AsyncData {
  data: Ref<unknown>;
  status: Ref<string>;
  pending: Ref<boolean>;
}

export interface NuxtApp {
  isHydrating?: boolean;
  payload: { serverRendered?: boolean };
  hook(name: string, listener: () => void): unknown;
  $router?: {
    beforeEach(guard: (to: Route, from: Route) => void): unknown;
    resolve(path: string): { href: string };
  };
  _asyncData?: Record<string, AsyncData | undefined>;
  /** The latest run for each key. Nuxt ignores the outcome of a run that is not here any more. */
  _asyncDataPromises?: Record<string, (Promise<unknown> & { cancelled?: boolean }) | undefined>;
}
