import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { ATTACHMENT_TYPES, type City, MAX_NOTE_LENGTH } from '../../shared/model.js';
import { upload, whyNotAttachable } from '../data/attachments.js';
import { addNote } from '../data/changes.js';
import { hf } from '../data/holdfast.js';
import { size } from '../format.js';
import { Icon } from '../frame/icon.js';
import { say, sayError } from '../frame/toast.js';

export function Composer({ city }: { city: City }): JSX.Element {
  const [text, setText] = useState('');
  const [file, setFile] = useState<File>();
  const [saving, setSaving] = useState(false);

  async function onSubmit(event: Event): Promise<void> {
    event.preventDefault();
    if (!text.trim()) return say('Write something first.');
    if (saving) return;
    setSaving(true);
    try {
      await addNote(city, text.trim(), file && (await upload(file)));
      // Only now is the note safe, with the server or in the outbox.
      setText((current) => (current === text ? '' : current));
      setFile((current) => (current === file ? undefined : current));
    } catch (error) {
      sayError(error as Error);
    }
    setSaving(false);
  }

  function onFile(input: HTMLInputElement): void {
    const chosen = input.files?.[0];
    const objection = chosen && whyNotAttachable(chosen);
    if (objection) say(objection);
    else if (chosen) setFile(chosen);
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
        {/* It is the worker that speaks the upload protocol. */}
        {hf && (
          <label class="button">
            <Icon name="photo" /> {file ? 'Change' : 'Add a photo or video'}
            <input
              type="file"
              accept={ATTACHMENT_TYPES.join()}
              class="unseen"
              onChange={(event) => onFile(event.currentTarget)}
            />
          </label>
        )}
        {file && (
          <button type="button" class="chosen" onClick={() => setFile(undefined)}>
            Remove <span class="file-name">{file.name}</span> <span class="quiet">{size(file.size)}</span>
          </button>
        )}
        <button type="submit" class="primary" aria-disabled={saving}>
          {saving && file ? 'Saving…' : 'Save note'}
        </button>
      </div>
    </form>
  );
}
