import type { JSX } from 'preact';
import type { Sky } from '../../shared/model.js';

export const SKY_NAMES: Record<Sky, string> = {
  clear: 'Clear',
  'partly-cloudy': 'Partly cloudy',
  cloudy: 'Cloudy',
  fog: 'Fog',
  drizzle: 'Drizzle',
  rain: 'Rain',
  snow: 'Snow',
  thunder: 'Thunderstorm',
  unknown: 'No report',
};

const CLOUD = 'M14 31a8 8 0 0 1-1-15.9 11.5 11.5 0 0 1 21.5 2A7 7 0 0 1 34 31z';
const RAYS = 'M24 5v4M24 39v4M5 24h4M39 24h4M10.5 10.5l3 3M34.5 34.5l3 3M10.5 37.5l3-3M34.5 13.5l3-3';
const MOON = 'M21 9a15 15 0 1 0 18 18A13.5 13.5 0 0 1 21 9z';
const BELOW_CLOUD: Partial<Record<Sky, string>> = {
  fog: 'M10 36h24M16 42h22',
  drizzle: 'm17 36-.5 1.5m8-1.5-.5 1.5m8-1.5-.5 1.5',
  rain: 'm17 36-2.5 7m10-7-2.5 7m10-7-2.5 7',
  snow: 'M15 37h.01M24 37h.01M33 37h.01M19.5 43h.01M28.5 43h.01',
  thunder: 'm26 27-6 9h8l-5 9',
};

/** Decorative: the sky's name is always given as text too. */
export function SkyIcon({ sky, isDay = true }: { sky: Sky; isDay?: boolean }): JSX.Element {
  const below = BELOW_CLOUD[sky];
  return (
    <svg class="sky-icon" viewBox="0 0 48 48" aria-hidden="true">
      {(sky === 'clear' || sky === 'partly-cloudy') && (
        <g class="sun" transform={sky === 'clear' ? undefined : 'translate(14 0) scale(.72)'}>
          {isDay && <circle cx="24" cy="24" r="8.5" />}
          <path d={isDay ? RAYS : MOON} />
        </g>
      )}
      {sky !== 'clear' && <path class="cloud" d={CLOUD} transform={below ? undefined : 'translate(0 7)'} />}
      {below && <path class={`falling ${sky}`} d={below} />}
    </svg>
  );
}
