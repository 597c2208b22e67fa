import type { JSX } from 'preact';
import type { City, Pending, Unit } from '../../shared/model.js';
import { linkTo, selectOnClick } from '../data/selection.js';
import { degrees } from '../format.js';
import { Freshness } from './freshness.js';
import { SKY_NAMES, SkyIcon } from './sky-icon.js';
import { SOURCE_NAMES } from './source-note.js';
import { useForecast } from './use-forecast.js';

export function CityCard({
  city,
  unit,
  open,
}: {
  city: Pending<City>;
  unit: Unit;
  open: boolean;
}): JSX.Element {
  const resource = useForecast(city.id);
  const forecast = resource.answer?.data;
  const current = forecast?.current;

  return (
    <a
      class="card"
      href={linkTo(city.id)}
      aria-current={open}
      data-sky={current?.sky}
      onClick={selectOnClick(city.id)}
    >
      <h2>{city.name}</h2>
      <span class="quiet">
        {city.pending ? 'Pending favourite' : forecast ? SOURCE_NAMES[forecast.source] : city.region}
      </span>
      <span class="reading">
        {degrees(current?.celsius, unit)}
        {current && <SkyIcon sky={current.sky} isDay={current.isDay} />}
      </span>
      <span class="summary">{current ? SKY_NAMES[current.sky] : resource.error && 'No stored copy'}</span>
      <Freshness of={resource} />
    </a>
  );
}
