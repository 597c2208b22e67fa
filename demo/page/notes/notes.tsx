import type { JSX } from 'preact';
import type { City, Note, Pending } from '../../shared/model.js';
import { NOTES } from '../../shared/paths.js';
import { explain } from '../data/api.js';
import { useResource } from '../data/resources.js';
import { Composer } from './composer.js';
import { NoteItem } from './note-item.js';

export function Notes({ city }: { city: City }): JSX.Element {
  const { answer, error } = useResource<Pending<Note>[]>(NOTES);
  // A note that waits for its upload reaches the server after later ones.
  const notes = answer?.data
    .filter((note) => note.city.id === city.id)
    .sort((a, b) => b.writtenAt - a.writtenAt);

  return (
    <section class="panel notes" aria-label="Notes">
      <h2>Notes on {city.name}</h2>
      <Composer city={city} />
      <ul>
        {/* Not keyed by id: that changes when the server gives the real one, which would close an open editor. */}
        {notes?.map((note) => (
          <NoteItem key={note.writtenAt} note={note} />
        ))}
      </ul>
      {notes?.length === 0 && (
        <p class="quiet">No notes yet. You can write them with or without a network.</p>
      )}
      {answer?.partial && <p class="quiet">Your other notes will show when the server is back.</p>}
      {!answer && error && <p class="quiet">Your notes cannot be shown. {explain(error)}</p>}
    </section>
  );
}
