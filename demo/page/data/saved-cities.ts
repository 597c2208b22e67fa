import type { Holdfast, SavedSet, SaveProgress } from 'holdfast-sw';
import type { City, Note, Pending } from '../../shared/model.js';
import { FAVOURITES, forecastPath, NOTES, PREFERENCES } from '../../shared/paths.js';
import { api } from './api.js';
import { pathOf } from './attachments.js';
import { Cell } from './cell.js';

const REFRESH_MS = 3_600_000;

type Named = Pick<City, 'id' | 'name'>;

/** The signed-in user's. Each city is one set. */
export const savedCities = new Cell<(SavedSet & { city: Named })[]>([]);
/** This tab's saves that are under way, by the city's id. */
export const saving = new Cell<Record<number, Pick<SaveProgress, 'done' | 'total'> | undefined>>({});

/** The name is all that a set says of itself, so it holds what the list shows. */
const setNameOf = ({ id, name }: Named): string => `${id} ${name}`;

function cityOf({ name }: SavedSet): Named {
  return { id: Number.parseInt(name, 10), name: name.replace(/^\d+ /, '') };
}

export function followSavedCities({ cache, on }: Holdfast): void {
  const show = (sets: SavedSet[]): void =>
    savedCities.set(sets.map((set) => ({ ...set, city: cityOf(set) })));
  const load = (): Promise<void> => cache.saved().then(show, console.warn);
  on('saved-change', load);
  on('user', load);
  load();
}

/** Keeps all that the city's page shows: its forecast, the user's lists, and the photos and videos of its notes. */
export async function saveCity({ cache }: Holdfast, city: Named): Promise<void> {
  const setProgress = (progress: (typeof saving.value)[number]): void =>
    saving.set({ ...saving.value, [city.id]: progress });
  setProgress({ done: 0, total: 0 });
  try {
    const { data: notes = [] } = await api.get<Pending<Note>[]>(NOTES);
    const files = notes.flatMap((note) =>
      note.city.id === city.id && note.attachment && !note.pending ? pathOf(note.attachment) : [],
    );
    const urls = [forecastPath(city.id), NOTES, FAVOURITES, PREFERENCES, ...files];
    const { failed, keptOld } = await cache.save(setNameOf(city), urls, {
      refreshMs: REFRESH_MS,
      onProgress: setProgress,
    });
    if (!failed.length) return;
    const outcome = keptOld ? 'was not updated, and stays as it was saved' : 'was not saved whole';
    throw new Error(
      `${city.name} ${outcome}: ${failed.length} of its ${urls.length} parts could not be fetched.`,
    );
  } finally {
    setProgress(undefined);
  }
}

export async function unsaveCity({ cache }: Holdfast, city: Named): Promise<void> {
  await cache.unsave(setNameOf(city));
}
