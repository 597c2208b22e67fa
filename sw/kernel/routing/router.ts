import type { Context } from '../../../src/core/stage.js';
import { withHeaders } from '../../../src/stages/rewrite.js';
import type { Route } from '../options.js';
import { createPipeline, type Pieces, type Pipeline, type RouterPieces } from '../pipeline.js';
import type { Basics, Runtime } from '../runtime.js';
import { createMatcher } from './match-route.js';
import type { Timeline } from './timeline.js';

const PRIORITY_HEADER = 'Holdfast-Priority';

export interface Router extends Pick<Runtime, 'match' | 'dispatch' | 'send'> {
  pipelineFor(request: Request): Pipeline | undefined;
}

/** The router's code that few apps need. It is in a bundle only if a feature in sw/add-ons hands it in. */
export interface RouterAddOns {
  adaptedReads?(basics: Basics): RouterPieces['adaptedReads'];
  skipsOutbox?(clientId: string, mayBeRead: boolean): Promise<boolean>;
}

/** Gives each request its context and hands it to its route's pipeline. */
export function createRouter(basics: Basics, pieces: Pieces, timeline: Timeline): Router {
  const { config, scope, waitUntil, report } = basics;
  const addOns: RouterAddOns = basics.addOns;
  const adaptedReads = addOns.adaptedReads?.(basics);
  const match = createMatcher(config.routes, scope);
  const pipelines = new Map<Route, Pipeline>();

  /** Built on first use, so that the request which starts the worker pays for its own route only. */
  function pipelineOf(route: Route): Pipeline {
    const pipeline =
      pipelines.get(route) ?? createPipeline(route, { ...pieces, adaptedReads, pipelineOfGet });
    pipelines.set(route, pipeline);
    return pipeline;
  }

  function pipelineFor(request: Request): Pipeline | undefined {
    const route = match(request);
    return route && pipelineOf(route);
  }

  function pipelineOfGet({ url, headers }: Request): Pipeline | undefined {
    return pipelineFor(new Request(url, { headers }));
  }

  function run(
    route: Route,
    request: Request,
    changes: Partial<Context> | undefined,
    go: (pipeline: Pipeline, context: Context, route: Route) => Promise<Response>,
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
    return timeline.follow(context, (traced) => go(pipelineOf(route), traced, route));
  }

  function identifyAndHandle({ handle, send }: Pipeline, context: Context, route: Route): Promise<Response> {
    return pieces.users.ownerOf(context, route).then(
      (owner) => (owner ? handle({ ...context, ...owner }) : send(context)),
      (error) => {
        report(error);
        return send(context);
      },
    );
  }

  return {
    match,
    pipelineFor,
    dispatch(request, changes) {
      const route = match(request);
      return route && run(route, request, changes, identifyAndHandle);
    },
    send: (request, changes, routedAs = request) =>
      run(match(routedAs) ?? config.fallbackRoute, request, changes, ({ send }, context) => send(context)),
  };
}
