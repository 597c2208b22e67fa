/** What the API sends. The page, the worker and the server all read these types. */

export const USERS = ['hiker', 'sailor'] as const;
export type UserId = (typeof USERS)[number];

export const MAX_FAVOURITES = 12;
export const MAX_NOTE_LENGTH = 1000;
/** Of a photo as a `data:` URL. */
export const MAX_PHOTO_LENGTH = 1_000_000;

export interface City {
  /** The GeoNames id, which Open-Meteo uses too. */
  id: number;
  name: string;
  region: string;
}

export type Sky =
  'clear' | 'partly-cloudy' | 'cloudy' | 'fog' | 'drizzle' | 'rain' | 'snow' | 'thunder' | 'unknown';

/** Times are the city's own, as `2030-01-31T14:00`. A value that the source lacks is null. */
export interface Forecast {
  city: City;
  source: 'historical' | 'simulated' | 'open-meteo';
  current: { time: string; celsius: number | null; windKmh: number | null; sky: Sky; isDay: boolean };
  hourly: { time: string; celsius: number | null; rainMm: number | null }[];
  daily: {
    date: string;
    minCelsius: number | null;
    maxCelsius: number | null;
    rainMm: number | null;
    sky: Sky;
  }[];
}

export type Unit = 'celsius' | 'fahrenheit';

/** The worker marks what it has laid over the server's answer from a write that is still on its way. */
export type Pending<T> = T & { pending?: true };

export interface Preferences {
  unit: Unit;
}

export interface Note {
  id: string;
  city: City;
  text: string;
  /** A `data:` URL on its way to the server, and a path from then on. */
  photo?: string;
  /**
   * The note's ETag, without quotes. The writer chooses it, so that a second edit made offline can name the
   * first in If-Match before the server has seen either.
   */
  rev: string;
  writtenAt: number;
}

/** What the server adds to the problem that refuses an edit with 412. */
export interface Conflict {
  theirs: Note;
}

export const CONDITIONS = ['normal', 'slow', 'flaky', 'limited', 'unreachable'] as const;
export type Condition = (typeof CONDITIONS)[number];

export interface NetworkState {
  condition: Condition;
  /** When it was set, in epoch milliseconds. */
  since: number;
}
