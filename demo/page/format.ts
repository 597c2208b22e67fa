import type { Unit } from '../shared/model.js';

export function inUnit(celsius: number, unit: Unit): number {
  return unit === 'celsius' ? celsius : celsius * 1.8 + 32;
}

export function degrees(celsius: number | null | undefined, unit: Unit): string {
  return celsius == null ? '–' : `${Math.round(inUnit(celsius, unit))}°`.replace('-', '−');
}

export function wind(kmh: number | null, unit: Unit): string {
  if (kmh === null) return '–';
  return unit === 'celsius' ? `${Math.round(kmh)} km/h` : `${Math.round(kmh / 1.609)} mph`;
}

export function rainfall(mm: number | null | undefined, unit: Unit): string {
  if (mm == null) return '–';
  return unit === 'celsius' ? `${mm} mm` : `${(mm / 25.4).toFixed(2)} in`;
}

export function duration(ms: number): string {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min`;
  return seconds < 172_800 ? `${Math.floor(seconds / 3600)} h` : `${Math.floor(seconds / 86_400)} days`;
}

export function size(bytes: number): string {
  if (bytes < 1e6) return `${Math.ceil(bytes / 1e3)} kB`;
  return bytes < 1e9 ? `${+(bytes / 1e6).toFixed(1)} MB` : `${+(bytes / 1e9).toFixed(1)} GB`;
}

/** Of a time or date on the city's own clock, such as `2030-01-31T14:00`. */
export function weekday(local: string): string {
  return new Date(local.slice(0, 10)).toLocaleDateString('en', { weekday: 'short', timeZone: 'UTC' });
}
