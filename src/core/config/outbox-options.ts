import { fields, flag, optional, text } from './check.js';

/** A route's `outbox`. */
export type RouteOutboxOptions = boolean | { lane?: string };

export interface RouteOutbox {
  lane: string | undefined;
}

export function checkRouteOutbox(value: unknown, path: string): RouteOutbox | undefined {
  return value === false ? undefined : fields(value === true ? {} : value, path, { lane: optional(text) });
}

/** The worker's `outbox`. */
export interface OutboxOptions {
  adoptWorkboxQueues?: boolean;
}

export function checkOutbox(value: unknown, path: string): Required<OutboxOptions> {
  return fields(value, path, { adoptWorkboxQueues: optional(flag, false) });
}

/** What an extension may add to the outbox. */
export type OutboxHooks = Record<string, unknown>;
