import { addAndLeave, crash } from '../actions.js';
import { Buttons } from './buttons.jsx';

export default function More() {
  return (
    <>
      <h1>More actions</h1>
      <form id="leave" action={addAndLeave.bind(null, 'Garden')}>
        <input name="title" aria-label="Title" />
        <input name="photo" aria-label="Photo" type="file" />
        <button type="submit">Add and leave</button>
      </form>
      <form id="crash" action={crash}>
        <input name="title" aria-label="Title" />
        <button type="submit">Crash</button>
      </form>
      <Buttons />
    </>
  );
}
