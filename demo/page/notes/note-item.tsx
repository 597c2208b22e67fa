import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Note, Pending } from '../../shared/model.js';
import { deleteNote } from '../data/changes.js';
import { sayError } from '../frame/toast.js';
import { AttachmentView } from './attachment-view.js';
import { NoteEditor } from './note-editor.js';

const when = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeStyle: 'short', hourCycle: 'h23' });

export function NoteItem({ note }: { note: Pending<Note> }): JSX.Element {
  const [editing, setEditing] = useState(false);
  const editButton = useRef<HTMLButtonElement>(null);

  function close(): void {
    setEditing(false);
    editButton.current?.focus();
  }

  return (
    <li class="note">
      {note.attachment && <AttachmentView of={note.attachment} pending={!!note.pending} />}
      <div>
        {editing ? <NoteEditor note={note} onClose={close} /> : <p class="written">{note.text}</p>}
        <div class="actions">
          <span class="quiet">{when.format(note.writtenAt)}</span>
          {note.pending && <span class="badge warn">Pending</span>}
          <button
            ref={editButton}
            type="button"
            class="plain"
            aria-expanded={editing}
            onClick={() => setEditing(true)}
          >
            Edit
          </button>
          <button
            type="button"
            class="plain"
            onClick={() => confirm('Delete this note?') && deleteNote(note).catch(sayError)}
          >
            Delete
          </button>
        </div>
      </div>
    </li>
  );
}
