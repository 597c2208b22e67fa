import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { type City, MAX_NOTE_LENGTH } from '../../shared/model.js';
import { addNote } from '../data/changes.js';
import { Icon } from '../frame/icon.js';
import { say, sayError } from '../frame/toast.js';
import { shrinkPhoto } from './shrink-photo.js';

export function Composer({ city }: { city: City }): JSX.Element {
  const [text, setText] = useState('');
  const [photo, setPhoto] = useState<string>();
  const [saving, setSaving] = useState(false);

  async function onSubmit(event: Event): Promise<void> {
    event.preventDefault();
    if (!text.trim()) return say('Write something first.');
    if (saving) return;
    setSaving(true);
    try {
      await addNote(city, text.trim(), photo);
      // Only now is the note safe, with the server or in the outbox.
      setText((current) => (current === text ? '' : current));
      setPhoto(undefined);
    } catch (error) {
      sayError(error as Error);
    }
    setSaving(false);
  }

  function onFile(input: HTMLInputElement): void {
    const file = input.files?.[0];
    if (file) shrinkPhoto(file).then(setPhoto, sayError);
    input.value = '';
  }

  return (
    <form class="composer" onSubmit={onSubmit}>
      <textarea
        aria-label="New note"
        placeholder="What is it like outside?"
        rows={2}
        maxLength={MAX_NOTE_LENGTH}
        value={text}
        onInput={(event) => setText(event.currentTarget.value)}
      />
      <div class="actions">
        <label class="button">
          <Icon name="photo" /> {photo ? 'Change photo' : 'Add a photo'}
          <input
            type="file"
            accept="image/*"
            class="unseen"
            onChange={(event) => onFile(event.currentTarget)}
          />
        </label>
        {photo && (
          <button type="button" onClick={() => setPhoto(undefined)}>
            <img src={photo} alt="" /> Remove photo
          </button>
        )}
        <button type="submit" class="primary">
          Save note
        </button>
      </div>
    </form>
  );
}
