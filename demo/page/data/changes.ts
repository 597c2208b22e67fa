import type { ClientError } from 'holdfast-sw/client';
import type { Attachment, City, Note, Unit } from '../../shared/model.js';
import { FAVOURITES, NOTES, PREFERENCES } from '../../shared/paths.js';
import { api } from './api.js';
import { reloadSoon } from './resources.js';

/** No write asks whether it is online. It gets the server's answer, or a receipt and later an event. */
async function change(list: string, write: Promise<{ queued: boolean }>): Promise<void> {
  const { queued } = await write.catch((error: ClientError) => {
    if (error.status === 412) reloadSoon(list);
    throw error;
  });
  if (!queued) reloadSoon(list);
}

function ifMatch({ rev }: Pick<Note, 'rev'>): Record<string, string> {
  return { 'If-Match': `"${rev}"` };
}

export function setUnit(unit: Unit): Promise<void> {
  return change(PREFERENCES, api.put(PREFERENCES, { body: { unit } }));
}

export function setFavourite({ id, name, region }: City, favourite: boolean): Promise<void> {
  const path = `${FAVOURITES}/${id}`;
  return change(FAVOURITES, favourite ? api.put(path, { body: { id, name, region } }) : api.delete(path));
}

export function addNote({ id, name, region }: City, text: string, attachment?: Attachment): Promise<void> {
  const body: Note = {
    // Later writes may use this id. Holdfast puts the server's in its place.
    id: `tmp-${crypto.randomUUID()}`,
    city: { id, name, region },
    text,
    attachment,
    rev: crypto.randomUUID(),
    writtenAt: Date.now(),
  };
  return change(NOTES, api.post(NOTES, { body }));
}

export function editNote(note: Pick<Note, 'id' | 'rev'>, text: string): Promise<void> {
  const body = { text, rev: crypto.randomUUID() };
  return change(NOTES, api.patch(`${NOTES}/${note.id}`, { body, headers: ifMatch(note) }));
}

export function deleteNote(note: Note): Promise<void> {
  return change(NOTES, api.delete(`${NOTES}/${note.id}`, { headers: ifMatch(note) }));
}
