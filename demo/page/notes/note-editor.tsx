import type { ClientError } from 'holdfast-sw/client';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { type Conflict, MAX_NOTE_LENGTH, type Note } from '../../shared/model.js';
import { editNote } from '../data/changes.js';
import { say, sayError } from '../frame/toast.js';
import { ConflictChoice } from './conflict-choice.js';

export function NoteEditor({ note, onClose }: { note: Note; onClose(): void }): JSX.Element {
  const [text, setText] = useState(note.text);
  // The revision that the user started from. A newer one that arrives as they type is a conflict, not a base.
  const [base] = useState(note.rev);
  const [theirs, setTheirs] = useState<Note>();
  const [saving, setSaving] = useState(false);
  const field = useRef<HTMLTextAreaElement>(null);
  useLayoutEffect(() => field.current?.focus(), []);

  async function save(rev: string): Promise<void> {
    if (!text.trim()) return say('A note cannot be empty.');
    if (saving) return;
    setSaving(true);
    await editNote({ id: note.id, rev }, text.trim()).then(onClose, (error: ClientError) =>
      error.status === 412 ? setTheirs((error.body as Conflict).theirs) : sayError(error),
    );
    setSaving(false);
  }

  return (
    <div class="composer">
      <textarea
        ref={field}
        aria-label="Edit note"
        rows={2}
        maxLength={MAX_NOTE_LENGTH}
        value={text}
        onInput={(event) => setText(event.currentTarget.value)}
        onKeyDown={(event) => event.key === 'Escape' && onClose()}
      />
      {theirs ? (
        <ConflictChoice
          mine={text}
          theirs={theirs}
          onKeepMine={() => save(theirs.rev)}
          onKeepTheirs={onClose}
        />
      ) : (
        <div class="actions">
          <button type="button" onClick={onClose}>
            Cancel
          </button>
          <button type="button" class="primary" onClick={() => save(base)}>
            Save changes
          </button>
        </div>
      )}
    </div>
  );
}
