import { createHash } from 'node:crypto';
import type { Forecast, Sky } from '../../shared/model.js';

export interface Day {
  minCelsius: number;
  maxCelsius: number;
  rainMm: number;
  windKmh: number;
  sky: Sky;
}

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;
const COLDEST_HOUR = 5;
const WARMEST_HOUR = 15;

const timeOf = (ms: number): string => new Date(ms).toISOString().slice(0, 16);
const dateOf = (ms: number): string => timeOf(ms).slice(0, 10);
const tenths = (value: number): number => Math.round(value * 10) / 10;
const radians = (degrees: number): number => (degrees * Math.PI) / 180;

/** From 0 to 1, and always the same for the same seed. */
function chance(...seed: unknown[]): number {
  return createHash('sha256').update(seed.join()).digest().readUInt32BE() / 2 ** 32;
}

/** 1 at the height of the northern summer, -1 in the depth of its winter. */
function season(ms: number, lagDays: number): number {
  return -Math.cos((2 * Math.PI * (ms / DAY_MS + 10 - lagDays)) / 365.25);
}

function skyFor(wetness: number, celsius: number): Sky {
  if (wetness < 0.7) return wetness < 0.3 ? 'clear' : wetness < 0.55 ? 'partly-cloudy' : 'cloudy';
  if (celsius < 1) return 'snow';
  if (wetness < 0.8) return 'drizzle';
  return wetness > 0.93 && celsius > 18 ? 'thunder' : 'rain';
}

/** A plausible day for the latitude and the season. It is invented, and no forecast. */
export function simulateDay(cityId: number, latitude: number, date: string): Day {
  const ms = Date.parse(date);
  const spell = 3 * Math.sin(ms / DAY_MS / 1.5 + cityId) + 2 * chance(cityId, date, 'heat') - 1;
  const mean = 27 - 0.0065 * latitude ** 2 + 0.2 * latitude * season(ms, 28) + spell;
  const wetness = chance(cityId, date, 'rain');
  const swing = 5.5 - 3 * wetness;
  return {
    minCelsius: tenths(mean - swing),
    maxCelsius: tenths(mean + swing),
    rainMm: tenths(Math.max(0, wetness - 0.68) * 45),
    windKmh: 5 + 25 * wetness * chance(cityId, date, 'wind'),
    sky: skyFor(wetness, mean),
  };
}

function ease(from: number, to: number, share: number): number {
  return tenths(from + ((to - from) * (1 - Math.cos(Math.PI * share))) / 2);
}

function isDaylight(ms: number, latitude: number): boolean {
  const declination = radians(23.4 * season(ms, 0));
  const hourAngle = 2 * Math.PI * ((ms % DAY_MS) / DAY_MS - 0.5);
  return Math.cos(hourAngle) > -Math.tan(radians(latitude)) * Math.tan(declination);
}

/** Spreads daily figures over the hours: coldest before dawn, warmest in the afternoon, rain in one spell. */
export function unfold(
  dayOf: (date: string) => Day,
  wallClockMs: number,
  latitude: number,
): Pick<Forecast, 'current' | 'hourly' | 'daily'> {
  const dayAt = (ms: number): Day => dayOf(dateOf(ms));

  function celsiusAt(ms: number): number {
    const dawn = ms - COLDEST_HOUR * HOUR_MS;
    const hours = (dawn % DAY_MS) / HOUR_MS;
    const warming = WARMEST_HOUR - COLDEST_HOUR;
    const { minCelsius, maxCelsius } = dayAt(dawn);
    return hours < warming
      ? ease(minCelsius, maxCelsius, hours / warming)
      : ease(maxCelsius, dayAt(dawn + DAY_MS).minCelsius, (hours - warming) / (24 - warming));
  }

  function rainAt(ms: number): number {
    const peak = 4 + Math.floor(16 * chance(latitude, dateOf(ms)));
    const distance = Math.abs((ms % DAY_MS) / HOUR_MS - peak);
    return tenths((dayAt(ms).rainMm * Math.max(0, 5 - distance)) / 25);
  }

  const { windKmh, sky } = dayAt(wallClockMs);
  return {
    current: {
      time: timeOf(wallClockMs),
      celsius: celsiusAt(wallClockMs),
      windKmh: Math.round(windKmh),
      sky,
      isDay: isDaylight(wallClockMs, latitude),
    },
    hourly: Array.from({ length: 25 }, (_, hour) => {
      const ms = wallClockMs - (wallClockMs % HOUR_MS) + hour * HOUR_MS;
      return { time: timeOf(ms), celsius: celsiusAt(ms), rainMm: rainAt(ms) };
    }),
    daily: Array.from({ length: 7 }, (_, day) => {
      const date = dateOf(wallClockMs + day * DAY_MS);
      const { minCelsius, maxCelsius, rainMm, sky } = dayOf(date);
      return { date, minCelsius, maxCelsius, rainMm, sky };
    }),
  };
}
