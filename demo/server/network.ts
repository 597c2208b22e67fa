import type { RequestHandler, Response } from 'express';
import { rateLimit } from 'express-rate-limit';
import type { Condition } from '../shared/model.js';
import { Problem } from './problem.js';

const SLOW_MS = 4000;

export interface Network {
  condition: Condition;
  /** Makes the API behave as `condition` says. */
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
  const generous = limiter(120, 60_000);
  const strict = limiter(10, 15_000);
  let turn = 0;

  const network: Network = {
    condition: 'normal',
    misbehave(request, response, next) {
      if (network.condition === 'unreachable') return void request.socket.resetAndDestroy();
      if (network.condition === 'slow') return void setTimeout(next, SLOW_MS);
      if (network.condition === 'flaky') {
        const fault = turn++ % 4;
        if (fault === 0) throw new Problem(503, 'The server is being flaky, as asked.');
        if (fault === 1) loseAnswer(response);
      }
      next();
    },
    limit: (...args) => (network.condition === 'limited' ? strict : generous)(...args),
  };
  return network;
}
