import type { RequestHandler, Response } from 'express';
import { rateLimit } from 'express-rate-limit';
import type { NetworkState } from '../shared/model.js';
import { Problem } from './problem.js';

const SLOW_MS = 4000;

export interface Network {
  state: NetworkState;
  /** Drops the connection while `state` says that the server is unreachable. */
  drop: RequestHandler;
  /** Makes the API slow or flaky, if `state` says so. */
  misbehave: RequestHandler;
  limit: RequestHandler;
}

function limiter(limit: number, windowMs: number): RequestHandler {
  return rateLimit({
    limit,
    windowMs,
    standardHeaders: 'draft-7',
    legacyHeaders: false,
    handler: (_request, _response, next) =>
      next(new Problem(429, `This server allows ${limit} requests in ${windowMs / 1000} seconds.`)),
  });
}

/** The worst fault for a client: the server does the work, and the answer never arrives. */
function loseAnswer(response: Response): void {
  response.end = (() => response.destroy()) as Response['end'];
}

export function createNetwork(): Network {
  const generous = limiter(300, 60_000);
  const strict = limiter(10, 15_000);
  let turn = 0;

  const network: Network = {
    state: { condition: 'normal', since: Date.now() },
    drop(request, _response, next) {
      if (network.state.condition === 'unreachable') request.socket.resetAndDestroy();
      else next();
    },
    misbehave(_request, response, next) {
      const { condition } = network.state;
      if (condition === 'slow') return void setTimeout(next, SLOW_MS);
      if (condition === 'flaky') {
        const fault = turn++ % 4;
        if (fault === 0) throw new Problem(503, 'The server is being flaky, as asked.');
        if (fault === 1) loseAnswer(response);
      }
      next();
    },
    limit: (...args) => (network.state.condition === 'limited' ? strict : generous)(...args),
  };
  return network;
}
