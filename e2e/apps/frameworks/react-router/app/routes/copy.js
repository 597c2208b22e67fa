import { redirect } from 'react-router';
import { addTask, readTasks } from '../database.server.js';

/** This route is no page, so a form that posts to it relies on the redirect. */
export function action({ params }) {
  addTask(`${readTasks()[params.number - 1]}, copied`);
  return redirect(`/tasks/${params.number}`);
}
