/** What the API sends. The page, the worker and the server all read these types. */

export const USERS = ['hiker', 'sailor'] as const;
export type UserId = (typeof USERS)[number];

export const MAX_FAVOURITES = 12;
export const MAX_NOTE_LENGTH = 1000;
export const MAX_ATTACHMENT_BYTES = 2e9;
/** None of these can hold a script, as SVG can. */
export const ATTACHMENT_TYPES = [
  ...['jpeg', 'png', 'webp', 'avif', 'gif'].map((format) => `image/${format}`),
  ...['mp4', 'webm', 'quicktime'].map((format) => `video/${format}`),
];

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

/** A photo or a video. */
export interface Attachment {
  /** The `Location` that its upload was answered with. */
  upload: string;
  type: string;
  name: string;
  bytes: number;
}

export interface Note {
  id: string;
  city: City;
  text: string;
  attachment?: Attachment;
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
