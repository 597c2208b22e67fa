import type { JSX } from 'preact';
import type { Forecast, Unit } from '../../shared/model.js';
import { degrees, rainfall, weekday } from '../format.js';
import { SKY_NAMES, SkyIcon } from './sky-icon.js';

export function Week({ days, unit }: { days: Forecast['daily']; unit: Unit }): JSX.Element {
  const figures = days.flatMap((day) => [day.minCelsius, day.maxCelsius]).filter((value) => value !== null);
  const lowest = Math.min(...figures);
  const span = Math.max(...figures) - lowest || 1;
  const percent = (celsius: number): number => (100 * (celsius - lowest)) / span;

  return (
    <div class="week">
      <h3>The week ahead</h3>
      <ol>
        {days.map(({ date, sky, minCelsius, maxCelsius, rainMm }) => (
          <li key={date}>
            <span>{weekday(date)}</span>
            <SkyIcon sky={sky} />
            <span class="unseen">{SKY_NAMES[sky]}</span>
            <span class="rain">{rainMm ? rainfall(rainMm, unit) : ''}</span>
            <span class="quiet">{degrees(minCelsius, unit)}</span>
            <span class="range">
              {minCelsius !== null && maxCelsius !== null && (
                <span style={{ left: `${percent(minCelsius)}%`, right: `${100 - percent(maxCelsius)}%` }} />
              )}
            </span>
            <span>
              <span class="unseen">to </span>
              {degrees(maxCelsius, unit)}
            </span>
          </li>
        ))}
      </ol>
    </div>
  );
}
