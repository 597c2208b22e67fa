import { HoldfastError } from '../../core/errors.js';
import type { Context, Stage } from '../../core/stage.js';
import { rewrite } from '../../stages/rewrite.js';
import { controller, type RouteJobs, routeOf } from '../worker/worker-link.js';

/** Runs `stage` only for requests whose job no route of the worker does. */
export function standingAside(doesJob: (route: RouteJobs, context: Context) => unknown, stage: Stage): Stage {
  async function isDoneByWorker(context: Context): Promise<boolean> {
    const { url, method, headers } = context.request;
    const route = await routeOf(url, { method, headers: Object.fromEntries(headers) });
    return route === 'unknown' || !!(route && doesJob(route, context));
  }

  return async (context, next) => {
    const controllerAtStart = controller();
    if (controllerAtStart && (await isDoneByWorker(context))) return next();

    // On a first visit the worker takes control while requests wait here. They are handed over, unsent.
    let handedOver: Partial<Context> | undefined;
    try {
      return await stage(context, async (given = {}) => {
        // In Node a clone stops following its signal at the next garbage collection.
        const { signal } = context.request;
        const changes = given.request ? { ...given, request: rewrite(given.request, { signal }) } : given;
        if (controller() === controllerAtStart || !(await isDoneByWorker(context))) return next(changes);
        handedOver = changes;
        // A budget takes back its charge for a HoldfastError, and nothing retries one.
        throw new HoldfastError('conflict', 'The worker has taken over.', 'It sends this request.');
      });
    } catch (error) {
      if (handedOver) return next(handedOver);
      throw error;
    }
  };
}
