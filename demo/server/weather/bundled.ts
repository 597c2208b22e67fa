import type { City, Sky } from '../../shared/model.js';
import cityRows from '../data/cities.json' with { type: 'json' };
import noaa from '../data/noaa-2012.json' with { type: 'json' };
import { MAX_RESULTS, type Weather } from './routes.js';
import { type Day, simulateDay, unfold } from './simulate.js';

type CityRow = [id: number, name: string, country: string, latitude: number, longitude: number, zone: string];
type RecordRow = [monthDay: string, min: number, max: number, rainMm: number, windMps: number, sky: string];

const countries = new Intl.DisplayNames('en', { type: 'region' });

function toCity([id, name, country]: CityRow): City {
  return { id, name, region: countries.of(country) ?? country };
}

/** So that "sao" finds São Paulo. */
function fold(text: string): string {
  return text
    .normalize('NFD')
    .replace(/\p{Mark}/gu, '')
    .toLowerCase();
}

function recordedDay(rows: RecordRow[], date: string): Day {
  // 2012 was a leap year, so every date is there.
  const [, minCelsius, maxCelsius, rainMm, windMps, sky] = rows.find(([day]) =>
    date.endsWith(day),
  ) as RecordRow;
  return {
    minCelsius,
    maxCelsius,
    rainMm,
    windKmh: windMps * 3.6,
    sky: sky === 'sun' ? 'clear' : (sky as Sky),
  };
}

/** The city's wall clock as if it were UTC, down to the quarter hour, so that an answer keeps its ETag that long. */
function wallClock(now: number, timeZone: string): number {
  // Swedish dates are written as in ISO 8601.
  const local = Date.parse(`${new Date(now).toLocaleString('sv', { timeZone }).replace(' ', 'T')}Z`);
  return local - (local % 900_000);
}

/** Weather without a network: NOAA's record of 2012 for Seattle and New York, and a simulation elsewhere. */
export function bundledWeather(now: () => number = Date.now): Weather {
  const cities = cityRows as CityRow[];
  const records = noaa as Record<string, unknown> as Record<number, RecordRow[]>;

  return {
    async search(name) {
      const wanted = fold(name);
      const starting = cities.filter((row) => fold(row[1]).startsWith(wanted));
      const containing = cities.filter((row) => fold(row[1]).indexOf(wanted) > 0);
      return [...starting, ...containing].slice(0, MAX_RESULTS).map(toCity);
    },
    async forecast(cityId) {
      const row = cities.find(([id]) => id === cityId);
      if (!row) return undefined;
      const [, , , latitude, , zone] = row;
      const recorded = records[cityId];
      const dayOf = (date: string): Day =>
        recorded ? recordedDay(recorded, date) : simulateDay(cityId, latitude, date);
      return {
        city: toCity(row),
        source: recorded ? 'historical' : 'simulated',
        ...unfold(dayOf, wallClock(now(), zone), latitude),
      };
    },
  };
}
