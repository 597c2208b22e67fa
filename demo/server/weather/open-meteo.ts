import * as v from 'valibot';
import type { City, Forecast, Sky } from '../../shared/model.js';
import { Problem } from '../problem.js';
import { createPoliteFetch } from './polite-fetch.js';
import { MAX_RESULTS, type Weather } from './routes.js';

const place = v.object({
  id: v.number(),
  name: v.string(),
  // The geocoder leaves out a field whose value is 0.
  latitude: v.optional(v.number()),
  longitude: v.optional(v.number()),
  admin1: v.optional(v.string()),
  country: v.optional(v.string()),
});
const figure = v.nullable(v.number());
const series = v.array(figure);
const times = v.array(v.string());
const current = { temperature_2m: figure, wind_speed_10m: figure, weather_code: figure, is_day: figure };
const hourly = { temperature_2m: series, precipitation: series };
const daily = {
  temperature_2m_min: series,
  temperature_2m_max: series,
  precipitation_sum: series,
  weather_code: series,
};
const report = v.object({
  current: v.object({ time: v.string(), ...current }),
  hourly: v.object({ time: times, ...hourly }),
  daily: v.object({ time: times, ...daily }),
});

/** Each sky with the highest WMO weather code that means it. */
const SKIES: [number, Sky][] = [
  [1, 'clear'],
  [2, 'partly-cloudy'],
  [3, 'cloudy'],
  [48, 'fog'],
  [57, 'drizzle'],
  [67, 'rain'],
  [77, 'snow'],
  [82, 'rain'],
  [86, 'snow'],
  [99, 'thunder'],
];

function skyOf(code: number | null | undefined): Sky {
  return SKIES.find(([highest]) => (code ?? Infinity) <= highest)?.[1] ?? 'unknown';
}

function toCity({ id, name, admin1, country }: v.InferOutput<typeof place>): City {
  return { id, name, region: [admin1, country].filter((part) => part && part !== name).join(', ') };
}

function toForecast(city: City, { current, hourly, daily }: v.InferOutput<typeof report>): Forecast {
  return {
    city,
    source: 'open-meteo',
    current: {
      time: current.time,
      celsius: current.temperature_2m,
      windKmh: current.wind_speed_10m,
      sky: skyOf(current.weather_code),
      isDay: current.is_day !== 0,
    },
    hourly: hourly.time
      .map((time, i) => ({
        time,
        celsius: hourly.temperature_2m[i] ?? null,
        rainMm: hourly.precipitation[i] ?? null,
      }))
      .filter(({ time }) => time >= current.time.slice(0, 13))
      .slice(0, 25),
    daily: daily.time.map((date, i) => ({
      date,
      minCelsius: daily.temperature_2m_min[i] ?? null,
      maxCelsius: daily.temperature_2m_max[i] ?? null,
      rainMm: daily.precipitation_sum[i] ?? null,
      sky: skyOf(daily.weather_code[i]),
    })),
  };
}

function expected<Schema extends v.GenericSchema>(schema: Schema, answer: unknown): v.InferOutput<Schema> {
  if (v.is(schema, answer)) return answer;
  throw new Problem(502, 'Open-Meteo sent something that this server does not understand.');
}

/**
 * Real weather. The server asks, not the page: Open-Meteo's CORS rules allow no If-None-Match, and its limits
 * are for the whole machine.
 */
export function openMeteo(origin?: string): Weather {
  const get = createPoliteFetch();
  const geocoding = origin ?? 'https://geocoding-api.open-meteo.com';
  const forecasts = origin ?? 'https://api.open-meteo.com';

  return {
    async search(name) {
      const answer = await get(new URL('/v1/search', geocoding), { name, count: MAX_RESULTS });
      return expected(v.object({ results: v.optional(v.array(place)) }), answer).results?.map(toCity) ?? [];
    },
    async forecast(id) {
      const answer = await get(new URL('/v1/get', geocoding), { id });
      if (answer === undefined) return undefined;
      const found = expected(place, answer);
      const weather = await get(new URL('/v1/forecast', forecasts), {
        latitude: found.latitude ?? 0,
        longitude: found.longitude ?? 0,
        current: Object.keys(current).join(),
        hourly: Object.keys(hourly).join(),
        daily: Object.keys(daily).join(),
        timezone: 'auto',
      });
      return toForecast(toCity(found), expected(report, weather));
    },
  };
}
