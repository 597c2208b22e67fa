import { checkRoute, type Route } from '../../src/core/config/route-options.js';
import { withHeaders } from '../../src/stages/rewrite.js';
import type { Context, Handler } from '../../src/stages/stage.js';
import { createPipeline, type Parts, type Pipeline } from '../pipeline.js';
import type { Runtime } from '../runtime.js';
import { createMatcher } from './match-route.js';
import type { Timeline } from './timeline.js';

const PRIORITY_HEADER = 'Holdfast-Priority';

export interface Router extends Pick<Runtime, 'dispatch' | 'send'> {
  match(request: Request): Route | undefined;
}

/** Gives each request its context and hands it to its route's pipeline. */
export function createRouter(runtime: Runtime, parts: Parts, timeline: Timeline, network: Handler): Router {
  const { config, scope, waitUntil, report } = runtime;
  const match = createMatcher(config.routes, scope);
  // A stored write is still sent after an update has removed its route.
  const unrouted = checkRoute({ match: '/', name: 'unrouted', use: config.use }, 'route');
  const pipelines = new Map(
    [...config.routes, unrouted].map((route) => [route, createPipeline(route, parts, network)]),
  );

  function run(
    route: Route,
    request: Request,
    changes: Partial<Context> | undefined,
    go: (pipeline: Pipeline, context: Context) => Promise<Response>,
  ): Promise<Response> {
    const asked = request.headers.get(PRIORITY_HEADER);
    const context = {
      request: asked === null ? request : withHeaders(request, { [PRIORITY_HEADER]: null }),
      route: route.name,
      clientId: '',
      user: undefined,
      priority: asked === 'high' || asked === 'normal' || asked === 'low' ? asked : route.priority,
      waitUntil,
      ...changes,
    };
    return timeline.follow(context, (traced) => go(pipelines.get(route) as Pipeline, traced));
  }

  function identifyAndHandle({ handle, send }: Pipeline, context: Context): Promise<Response> {
    return parts.users.identify(context).then(
      (user) => handle({ ...context, user }),
      (error) => {
        report(error);
        return send(context);
      },
    );
  }

  return {
    match,
    dispatch(request, changes) {
      const route = match(request);
      return route && run(route, request, changes, identifyAndHandle);
    },
    send: (request, changes) =>
      run(match(request) ?? unrouted, request, changes, ({ send }, context) => send(context)),
  };
}
