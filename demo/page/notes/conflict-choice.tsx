import type { JSX } from 'preact';
import type { Note } from '../../shared/model.js';

interface Props {
  mine: string;
  theirs: Note;
  onKeepMine(): void;
  onKeepTheirs(): void;
}

/** For a 412 that comes while the editor is open. One that comes later is shown by `<holdfast-status>`. */
export function ConflictChoice({ mine, theirs, onKeepMine, onKeepTheirs }: Props): JSX.Element {
  return (
    <div class="banner conflict" role="alert">
      <b>This note on {theirs.city.name} was also changed elsewhere.</b>
      <div>
        <span class="quiet">Yours</span>
        <p class="written">{mine}</p>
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
