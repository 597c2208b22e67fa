import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { City, Unit } from '../../shared/model.js';
import { explain } from '../data/api.js';
import { setFavourite } from '../data/changes.js';
import { hf } from '../data/holdfast.js';
import { refreshAll } from '../data/resources.js';
import { linkTo, select, selectedId } from '../data/selection.js';
import { degrees, wind } from '../format.js';
import { Icon } from '../frame/icon.js';
import { say, sayError } from '../frame/toast.js';
import { Notes } from '../notes/notes.js';
import { SaveButton } from '../saved/save-button.js';
import { Freshness } from './freshness.js';
import { HourlyChart } from './hourly-chart.js';
import { SKY_NAMES, SkyIcon } from './sky-icon.js';
import { SourceNote } from './source-note.js';
import { useForecast } from './use-forecast.js';
import { Week } from './week.js';

async function share(cityId: number): Promise<void> {
  const link = linkTo(cityId);
  try {
    await navigator.clipboard.writeText(link);
    say('Link copied.');
  } catch {
    say(`Share this link: ${link}`);
  }
}

function toggleFavourite(city: City, favourite: boolean): void {
  // The city stays open, so that a slip can be undone.
  select(city.id);
  setFavourite(city, favourite).catch(sayError);
}

export function CityDetail({
  id,
  unit,
  favourite,
}: {
  id: number;
  unit: Unit;
  favourite?: City;
}): JSX.Element {
  const resource = useForecast(id);
  const forecast = resource.answer?.data;
  const city = forecast?.city ?? favourite;
  useEffect(() => {
    document.title = city ? `${city.name} · Holdfast Weather` : 'Holdfast Weather';
  }, [city?.name]);
  const heading = useRef<HTMLElement>(null);
  // On a phone, the cards may have pushed the chosen city out of sight.
  useEffect(() => {
    if (id === selectedId.value) heading.current?.scrollIntoView({ block: 'nearest' });
  }, [id]);

  return (
    <>
      <section class="panel detail" aria-label="Forecast">
        <header ref={heading}>
          <div class="place">
            <h2>{city?.name ?? (resource.error ? 'No forecast' : 'Loading')}</h2>
            <span class="quiet">{city?.region}</span> <Freshness of={resource} />
          </div>
          {city && (
            <div class="actions">
              <button
                type="button"
                class="star"
                aria-pressed={!!favourite}
                onClick={() => toggleFavourite(city, !favourite)}
              >
                <Icon name="star" /> Favourite
              </button>
              <button type="button" onClick={() => share(id)}>
                <Icon name="link" /> Copy link
              </button>
              {hf && <SaveButton hf={hf} city={city} />}
            </div>
          )}
        </header>
        {forecast ? (
          <>
            <div class="today">
              <p class="now">
                <SkyIcon sky={forecast.current.sky} isDay={forecast.current.isDay} />
                <span class="reading">{degrees(forecast.current.celsius, unit)}</span>
                <span>
                  <b>{SKY_NAMES[forecast.current.sky]}</b>
                  <br />
                  <span class="quiet">
                    Wind {wind(forecast.current.windKmh, unit)} · at {forecast.current.time.slice(11)}
                  </span>
                </span>
              </p>
              <HourlyChart hours={forecast.hourly} unit={unit} />
            </div>
            <Week days={forecast.daily} unit={unit} />
            <SourceNote source={forecast.source} />
          </>
        ) : (
          <div class="empty">
            <p>{resource.error ? explain(resource.error) : 'Fetching the forecast…'}</p>
            {resource.error && resource.error.status !== 404 && (
              <button type="button" onClick={refreshAll}>
                Try again
              </button>
            )}
          </div>
        )}
      </section>
      {city && <Notes city={city} />}
    </>
  );
}
