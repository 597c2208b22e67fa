import { Router } from 'express';
import * as v from 'valibot';
import { exactlyOnce } from './exactly-once.js';
import { valid } from './problem.js';
import { words } from './schemas.js';
import type { Store } from './store.js';

const KEPT = 10;

/** What the one-tag page reads and writes. It needs no login. */
export function sightingRoutes(store: Store): Router {
  const add = exactlyOnce(store, (draft, request) => {
    const sighting = { ...valid(v.object({ text: words(100) }), request.body), receivedAt: Date.now() };
    draft.sightings = [sighting, ...draft.sightings].slice(0, KEPT);
    return { status: 201, body: sighting };
  });

  return Router()
    .get('/sightings', (_, response) => response.json(store.state.sightings))
    .post('/sightings', add);
}
