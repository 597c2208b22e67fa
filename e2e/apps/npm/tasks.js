import { db, save } from './serve.js';

/* What the htmx and the Turbo app share: a list of tasks, rendered on the server. */

const escapeHtml = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

export const taskList = () => `<ul>${db.tasks.map((title) => `<li>${escapeHtml(title)}</li>`).join('')}</ul>`;

export const NO_TITLE = '<p class="error">A task needs a title</p>';

export const LOGIN_FIELDS =
  '<input name="email"><input name="password" type="password"><button id="enter">Enter</button>';

/** Gives whether the task was valid. */
export function addTask({ title }) {
  if (!title) return false;
  db.tasks.push(title);
  save();
  return true;
}

/** A whole page, with a menu and one heading. */
export const layout = (heading, content = '') => `<nav>
<a id="home" href="/">To home</a> <a id="about" href="/about">To about</a></nav><h1>${heading}</h1>${content}`;
