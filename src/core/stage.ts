export type Priority = 'high' | 'normal' | 'low';

/** One request on its way through the stages. */
export interface Context {
  readonly request: Request;
  /** The name of the route that matched. */
  readonly route: string;
  /** The tab that asked; empty when none did. */
  readonly clientId: string;
  /** For a navigation, the page that it will open. */
  readonly resultingClientId?: string;
  /** Who the request belongs to, if the app names its users. */
  readonly user: string | undefined;
  /** Set when an adapter found that user in the request's own token. */
  readonly namedByToken?: boolean;
  /** Set when the answer may be someone else's all the same, so that no private copy is served or stored. */
  readonly ownerInDoubt?: boolean;
  readonly priority: Priority;
  /** Set when the request comes from the outbox's store, and no page is waiting for it. */
  readonly replay?: boolean;
  /** For a replay, when the page made the write. */
  readonly madeAt?: number;
  /** Set when the request may pass an open breaker. */
  readonly probe?: boolean;
  /** Overrides how long a budget may hold the request before it refuses. */
  readonly maxWaitMs?: number;
  /** Makes a POST a read: requests to one URL with one key have the same answer. */
  readonly readKey?: string;
  /** Keeps the worker alive for work that goes on after the response. */
  waitUntil(work: Promise<unknown>): void;
  /** Records what a stage decided, for the `request` event and the inspector. */
  trace(stage: string, outcome: string): void;
}

/** Runs the remaining stages, on a changed context if given. It may be called again, with a fresh request body. */
export type Next = (changes?: Partial<Context>) => Promise<Response>;

/**
 * A step between the page and the network. Built-in features have this shape too.
 *
 * @example
 * const timing: Stage = async (context, next) => {
 *   const start = performance.now();
 *   const response = await next();
 *   context.trace('timing', `${performance.now() - start} ms`);
 *   return response;
 * };
 */
export type Stage = (context: Context, next: Next) => Promise<Response>;

export type Handler = (context: Context) => Promise<Response>;

/** Joins stages, in order, in front of `last`. A feature that is switched off gives `undefined`. */
export function chain(stages: readonly (Stage | undefined)[], last: Handler): Handler {
  return stages.reduceRight<Handler>(
    (rest, stage) =>
      stage
        ? (context) => stage(context, (changes) => rest(changes ? { ...context, ...changes } : context))
        : rest,
    last,
  );
}

/** Two stages as one. */
export function joined(outer: Stage | undefined, inner: Stage | undefined): Stage | undefined {
  return outer && inner ? (context, next) => chain([outer, inner], next)(context) : (outer ?? inner);
}

export function isRead({ request, readKey }: Pick<Context, 'request' | 'readKey'>): boolean {
  return readKey !== undefined || /^(GET|HEAD|OPTIONS)$/.test(request.method);
}
