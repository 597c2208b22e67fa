import express, { type Express, type RequestHandler } from 'express';
import { attachmentRoutes, uploadRoutes } from './attachments.js';
import { controlRoutes } from './control.js';
import { loginRoutes, requireUser } from './logins.js';
import { createNetwork } from './network.js';
import { noteRoutes } from './notes.js';
import { Problem, sendProblem } from './problem.js';
import { profileRoutes } from './profile.js';
import { sightingRoutes } from './sightings.js';
import type { Store } from './store.js';
import { type Weather, weatherRoutes } from './weather/routes.js';

const CONTENT_POLICY =
  "default-src 'self'; img-src 'self' data: blob:; media-src 'self' blob:; base-uri 'none'; frame-ancestors 'none'";

const guard: RequestHandler = (request, response, next) => {
  // Binding to loopback does not stop a site whose own name resolves to 127.0.0.1.
  if (!['127.0.0.1', 'localhost'].includes(request.hostname)) {
    throw new Problem(421, 'This server answers only as 127.0.0.1 or localhost.');
  }
  response.set({ 'Content-Security-Policy': CONTENT_POLICY, 'X-Content-Type-Options': 'nosniff' });
  next();
};

/** Express gives each answer an ETag and answers If-None-Match with 304; this makes browsers ask. */
const revalidate: RequestHandler = (_request, response, next) => {
  response.set('Cache-Control', 'private, no-cache');
  next();
};

export function createApp({
  store,
  weather,
  siteDir,
}: {
  store: Store;
  weather: Weather;
  siteDir: string;
}): Express {
  const network = createNetwork();
  const json = express.json();

  const api = express
    .Router()
    .use(network.drop, network.misbehave, network.limit, revalidate, json)
    .use(weatherRoutes(weather), loginRoutes(store), attachmentRoutes(store), sightingRoutes(store))
    .use('/me', requireUser(store), profileRoutes(store), noteRoutes(store), uploadRoutes(store));

  return (
    express()
      .disable('x-powered-by')
      .use(guard)
      .use('/api', api)
      // The worker asks for its own script to learn whether the server is there.
      .head('/sw.js', network.drop)
      .use('/control', json, controlRoutes(store, network))
      .use(express.static(siteDir))
      .use(({ method, path }) => {
        throw new Problem(404, `There is nothing to ${method} at ${path}.`);
      })
      .use(sendProblem)
  );
}
