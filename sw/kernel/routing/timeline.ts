import type { Context, Handler } from '../../../src/core/stage.js';
import type { RequestTrace } from '../../../src/link/events.js';
import type { Hooks } from '../feature.js';
import type { Basics } from '../runtime.js';

const BACKLOG = 50;

export interface Timeline extends Hooks {
  /** Runs `handler` with a `trace` that feeds the `request` event. */
  follow(context: Omit<Context, 'trace'>, handler: Handler): Promise<Response>;
  watch(): Promise<void>;
}

/**
 * Nothing is broadcast until a page asks. A restarted worker has to be asked again, so it keeps its first
 * requests until then.
 */
export function createTimeline({ bus, now, random }: Basics): Timeline {
  const run = random().toString(36).slice(2);
  let serial = 0;
  let watched = false;
  let backlog: RequestTrace[] = [];

  function publish(trace: RequestTrace): void {
    if (watched) bus.emit('request', trace);
  }

  return {
    async follow(context, handler) {
      const { request, route, clientId, replay = false } = context;
      const { method, url } = request;
      const startedAt = now();
      const trace: RequestTrace = {
        id: `${run}-${serial++}`,
        method,
        url,
        route,
        clientId,
        replay,
        startedAt,
        steps: [],
      };
      if (!watched && backlog.push(trace) > BACKLOG) backlog.shift();
      publish(trace);
      try {
        const response = await handler({
          ...context,
          trace(stage, outcome) {
            trace.steps.push({ stage, outcome, afterMs: now() - startedAt });
            publish(trace);
          },
        });
        trace.status = response.status;
        return response;
      } catch (error) {
        trace.error = String(error);
        throw error;
      } finally {
        trace.durationMs = now() - startedAt;
        publish(trace);
      }
    },
    async watch() {
      watched = true;
      backlog.splice(0).forEach(publish);
    },
    async signOut() {
      backlog = [];
    },
  };
}
