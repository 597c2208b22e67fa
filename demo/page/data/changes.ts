import type { City, Note, Unit } from '../../shared/model.js';
import { FAVOURITES, listPathOf, NOTES, PREFERENCES } from '../../shared/paths.js';
import { write } from './api.js';
import { reloadSoon } from './resources.js';

/** No write asks whether it is online: it gets the server's answer, or a receipt. */
async function change(...request: Parameters<typeof write>): Promise<void> {
  const response = await write(...request);
  if (!response.headers.has('Holdfast-Queued')) reloadSoon(listPathOf(response.url));
}

export function ifMatch({ revision }: Pick<Note, 'revision'>): Record<string, string> {
  return { 'If-Match': `"${revision}"` };
}

export function setUnit(unit: Unit): Promise<void> {
  return change('PUT', PREFERENCES, { unit });
}

export function setFavourite({ id, name, region }: City, favourite: boolean): Promise<void> {
  const path = `${FAVOURITES}/${id}`;
  return favourite ? change('PUT', path, { id, name, region }) : change('DELETE', path);
}

export function addNote({ id, name, region }: City, text: string, photo: string | undefined): Promise<void> {
  return change('POST', NOTES, {
    // Later writes may use this id. Holdfast puts the server's in its place.
    id: `tmp-${crypto.randomUUID()}`,
    city: { id, name, region },
    text,
    photo,
    revision: crypto.randomUUID(),
    writtenAt: Date.now(),
  } satisfies Note);
}

export function editNote(note: Pick<Note, 'id' | 'revision'>, text: string): Promise<void> {
  return change('PATCH', `${NOTES}/${note.id}`, { text, revision: crypto.randomUUID() }, ifMatch(note));
}

export function deleteNote(note: Note): Promise<void> {
  return change('DELETE', `${NOTES}/${note.id}`, undefined, ifMatch(note));
}
