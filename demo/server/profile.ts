import { Router } from 'express';
import * as v from 'valibot';
import { MAX_FAVOURITES } from '../shared/model.js';
import { exactlyOnce } from './exactly-once.js';
import { Problem, valid } from './problem.js';
import { city } from './schemas.js';
import type { Store } from './store.js';

const preferences = v.object({ unit: v.picklist(['celsius', 'fahrenheit']) });

export function profileRoutes(store: Store): Router {
  const setPreferences = exactlyOnce(store, ({ accounts }, request, user) => {
    accounts[user].preferences = valid(preferences, request.body);
    return { status: 200, body: accounts[user].preferences };
  });

  const addFavourite = exactlyOnce(store, ({ accounts }, request, user) => {
    const { favourites } = accounts[user];
    const added = valid(city, request.body);
    if (`${added.id}` !== request.params.id) throw new Problem(422, 'id: must be the one in the URL');
    if (!favourites.some(({ id }) => id === added.id)) favourites.push(added);
    if (favourites.length > MAX_FAVOURITES) {
      throw new Problem(422, `You can keep ${MAX_FAVOURITES} favourites. Remove one first.`);
    }
    return { status: 200, body: added };
  });

  const removeFavourite = exactlyOnce(store, ({ accounts }, request, user) => {
    accounts[user].favourites = accounts[user].favourites.filter(({ id }) => `${id}` !== request.params.id);
    return { status: 204 };
  });

  return Router()
    .get('/preferences', (_, response) =>
      response.json(store.state.accounts[response.locals.user].preferences),
    )
    .put('/preferences', setPreferences)
    .get('/favourites', (_, response) => response.json(store.state.accounts[response.locals.user].favourites))
    .put('/favourites/:id', addFavourite)
    .delete('/favourites/:id', removeFavourite);
}
