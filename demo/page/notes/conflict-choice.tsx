import type { JSX } from 'preact';
import type { Note } from '../../shared/model.js';

interface Props {
  /** Undefined if the user deleted the note. */
  mine: string | undefined;
  theirs: Note;
  onKeepMine(): void;
  onKeepTheirs(): void;
}

/** What a 412 looks like, whether it came at once or long after the edit. */
export function ConflictChoice({ mine, theirs, onKeepMine, onKeepTheirs }: Props): JSX.Element {
  return (
    <div class="banner conflict" role="alert">
      <b>This note on {theirs.city.name} was also changed elsewhere.</b>
      <div>
        <span class="quiet">Yours</span>
        <p class="written">{mine ?? <i>Deleted</i>}</p>
        <button type="button" onClick={onKeepMine}>
          Keep mine
        </button>
      </div>
      <div>
        <span class="quiet">On the server</span>
        <p class="written">{theirs.text}</p>
        <button type="button" onClick={onKeepTheirs}>
          Keep theirs
        </button>
      </div>
    </div>
  );
}
