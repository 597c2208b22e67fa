import type { Holdfast } from 'holdfast-sw';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { useCell } from '../data/cell.js';
import { savedCities, unsaveCity } from '../data/saved-cities.js';
import { linkTo, selectOnClick } from '../data/selection.js';
import { duration, size } from '../format.js';
import { say, sayError } from '../frame/toast.js';
import { useNow } from '../use-now.js';

export function SavedList({ hf }: { hf: Holdfast }): JSX.Element {
  const sets = useCell(savedCities);
  const now = useNow();
  useEffect(() => hf.on('saved-lost', () => say('A saved city could not be kept on this device.')), [hf]);

  return (
    <section aria-label="Saved for offline use">
      <h2>Saved for offline use</h2>
      {!sets.length && <p class="quiet">A saved city stays on this device, with its photos and videos.</p>}
      <ul class="rows">
        {sets.map(({ city, bytes, savedAt, failed }) => (
          <li key={city.id}>
            <div>
              <a href={linkTo(city.id)} onClick={selectOnClick(city.id)}>
                {city.name}
              </a>{' '}
              <span class="quiet">
                {size(bytes)} · {duration(now - savedAt)} old
              </span>{' '}
              {failed > 0 && <span class="badge warn">Incomplete</span>}
            </div>
            <button
              type="button"
              class="plain"
              aria-label={`Remove ${city.name}`}
              onClick={() => unsaveCity(hf, city).catch(sayError)}
            >
              Remove
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}
