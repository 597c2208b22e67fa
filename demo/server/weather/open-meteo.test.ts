import express from 'express';
import { expect, onTestFinished, test } from 'vitest';
import { standInForOpenMeteo } from '../../../e2e/demo/open-meteo-stand-in.js';
import { listen } from '../listen.js';
import { openMeteo } from './open-meteo.js';
import { createPoliteFetch } from './polite-fetch.js';

async function standIn(first = (_request, _response, next) => next()) {
  const app = express().use(first);
  standInForOpenMeteo(app);
  const { server, url } = await listen(app, 0);
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return url;
}

test('a forecast starts at the current hour, and keeps its gaps', async () => {
  const { city, current, hourly, daily } = await openMeteo(await standIn()).forecast(3161732);
  expect(city).toEqual({ id: 3161732, name: 'Bergen', region: 'Vestland, Norway' });
  expect(current).toMatchObject({ celsius: 12.3, sky: 'rain', isDay: true });
  expect([hourly.length, hourly[0].time, hourly[17].celsius]).toEqual([25, '2030-01-01T09:00', null]);
  expect(daily[6]).toEqual({
    date: '2030-01-07',
    minCelsius: null,
    maxCelsius: null,
    rainMm: null,
    sky: 'unknown',
  });
});

test('an unknown name or id finds nothing', async () => {
  const weather = openMeteo(await standIn());
  expect(await weather.search('Atlantis')).toEqual([]);
  expect(await weather.forecast(1)).toBeUndefined();
});

test('a place on the equator or the prime meridian, whose zero the geocoder leaves out, is found', async () => {
  const place = { id: 7, name: 'Null Island' };
  const asked = [];
  const weather = openMeteo(
    await standIn(({ path, query }, response, next) => {
      if (path !== '/v1/forecast') return response.json(path === '/v1/get' ? place : { results: [place] });
      asked.push(query.latitude, query.longitude);
      next();
    }),
  );
  expect(await weather.search('Null')).toMatchObject([place]);
  await weather.forecast(7);
  expect(asked).toEqual(['0', '0']);
});

test('requests go one at a time, and are not repeated', async () => {
  const steps = [];
  const weather = openMeteo(
    await standIn((_request, _response, next) => {
      steps.push('asked');
      setTimeout(() => {
        steps.push('answered');
        next();
      }, 20);
    }),
  );
  await Promise.all(['Be', 'Ber', 'Be'].map(weather.search));
  expect(steps).toEqual(['asked', 'answered', 'asked', 'answered']);
});

test('after a 429, nothing is asked for a minute', async () => {
  let asked = 0;
  let now = 0;
  const url = await standIn((_request, response, next) => (asked++ ? next() : response.sendStatus(429)));
  const get = createPoliteFetch(() => now);
  const search = () => get(new URL('/v1/search', url), { name: 'x' });
  await expect(search()).rejects.toMatchObject({ status: 503 });
  now = 45_000;
  await expect(search()).rejects.toMatchObject({ extra: { headers: { 'Retry-After': '15' } } });
  expect(asked).toBe(1);
  now = 60_000;
  expect(await search()).toEqual({});
});

test('the 601st request in a minute is refused unsent', async () => {
  const url = await standIn();
  const get = createPoliteFetch(() => 0);
  for (let name = 0; name < 600; name++) await get(new URL('/v1/search', url), { name });
  await expect(get(new URL('/v1/search', url), { name: 600 })).rejects.toMatchObject({ status: 503 });
});

test.each([
  [500, '{}'],
  [200, '<html>'],
  [200, '{"results":7}'],
])('an answer %i %s becomes a 502', async (status, body) => {
  const weather = openMeteo(await standIn((_request, response) => response.status(status).send(body)));
  await expect(weather.search('Bergen')).rejects.toMatchObject({ status: 502 });
});
