import { Router } from 'express';
import * as v from 'valibot';
import type { City, Forecast } from '../../shared/model.js';
import { Problem, valid } from '../problem.js';
import { cityId, words } from '../schemas.js';

export const MAX_RESULTS = 7;

/** A source of weather: the bundled data, or Open-Meteo. */
export interface Weather {
  search(name: string): Promise<City[]>;
  /** Undefined if there is no such city. */
  forecast(cityId: number): Promise<Forecast | undefined>;
}

export function weatherRoutes(weather: Weather): Router {
  return Router()
    .get('/cities', async (request, response) => {
      const { name } = valid(v.object({ name: words(100) }), request.query);
      response.json(await weather.search(name));
    })
    .get('/forecast/:id', async (request, response) => {
      const id = Number(request.params.id);
      const forecast = v.is(cityId, id) && (await weather.forecast(id));
      if (!forecast) throw new Problem(404, 'There is no such city.');
      response.json(forecast);
    });
}
