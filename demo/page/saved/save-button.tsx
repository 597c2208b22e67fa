import type { Holdfast } from 'holdfast-sw';
import type { JSX } from 'preact';
import type { City } from '../../shared/model.js';
import { useCell } from '../data/cell.js';
import { saveCity, savedCities, saving } from '../data/saved-cities.js';
import { Icon } from '../frame/icon.js';
import { say, sayError } from '../frame/toast.js';

export function SaveButton({ hf, city }: { hf: Holdfast; city: City }): JSX.Element {
  const progress = useCell(saving)[city.id];
  const isSaved = useCell(savedCities).some((set) => set.city.id === city.id);

  function onClick(): void {
    if (!progress) saveCity(hf, city).then(() => say(`${city.name} now opens offline.`), sayError);
  }

  const counted = progress?.total ? ` ${progress.done} of ${progress.total}` : '…';
  return (
    <button type="button" aria-disabled={!!progress} onClick={onClick}>
      <Icon name="download" /> {progress ? `Saving${counted}` : isSaved ? 'Save again' : 'Save offline'}
    </button>
  );
}
