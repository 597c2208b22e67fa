import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DEFAULT_CITIES } from '../../shared/default-cities.js';
import cities from '../data/cities.json' with { type: 'json' };
import { bundledWeather } from './bundled.js';

test("Seattle shows NOAA's record for its own date, which is a day behind UTC at night", async () => {
  const { source, current, daily } = await bundledWeather(() => Date.UTC(2030, 0, 3, 2, 20)).forecast(
    5809844,
  );
  expect([source, current.time, current.isDay]).toEqual(['historical', '2030-01-02T18:15', false]);
  expect(daily[0]).toEqual({
    date: '2030-01-02',
    minCelsius: 2.8,
    maxCelsius: 10.6,
    rainMm: 10.9,
    sky: 'rain',
  });
});

test("every city has a whole forecast on every date, with hours inside the week's range", async () => {
  const ids = fc.oneof(fc.constantFrom(5809844, 5128581), fc.constantFrom(...cities.map(([id]) => id)));
  const times = fc.integer({ min: Date.UTC(2027, 0), max: Date.UTC(2029, 0) });
  const property = fc.asyncProperty(ids, times, async (id, now) => {
    const forecast = await bundledWeather(() => now).forecast(id);
    expect(JSON.stringify(forecast)).not.toContain('null');
    expect([forecast.hourly.length, forecast.daily.length]).toEqual([25, 7]);
    // The first hours may still be cooling from the day before.
    for (const { celsius } of forecast.hourly.slice(6)) {
      expect(celsius).toBeGreaterThanOrEqual(Math.min(...forecast.daily.map((day) => day.minCelsius)));
      expect(celsius).toBeLessThanOrEqual(Math.max(...forecast.daily.map((day) => day.maxCelsius)));
    }
  });
  await fc.assert(property, { seed: 1 });
});

test('search ignores case and accents, and finds each default city', async () => {
  const { search } = bundledWeather();
  expect((await search('SAO p'))[0]).toMatchObject({ name: 'São Paulo', region: 'Brazil' });
  for (const city of Object.values(DEFAULT_CITIES).flat())
    expect(await search(city.name)).toContainEqual(city);
});
