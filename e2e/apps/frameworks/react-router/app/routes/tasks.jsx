import { data, Form, Link, redirect } from 'react-router';
import { addTask, readTasks, version } from '../database.server.js';

export const loader = () => ({ version, tasks: readTasks() });

/** Some titles choose another of the ways in which actions answer. */
export async function action({ request }) {
  const isJson = request.headers.get('Content-Type') === 'application/json';
  const { title } = isJson ? await request.json() : Object.fromEntries(await request.formData());
  if (title.length < 3) return data({ errors: { title: 'That title is too short' } }, { status: 400 });
  if (readTasks().includes(title)) return { errors: { title: 'That task is there already' } };
  if (title === 'Forbidden') throw data('Only the owner may add that', { status: 403 });
  if (title === 'Private') throw redirect('/login');
  addTask(title);
  return title === 'Archive it' ? redirect('/archive') : { added: title };
}

export default function Tasks({ loaderData, actionData }) {
  return (
    <main>
      <h1>The tasks</h1>
      <p>{loaderData.version}</p>
      <ul>
        {loaderData.tasks.map((title, index) => (
          <li key={title}>
            <Link to={`/tasks/${index + 1}`}>{title}</Link>
          </li>
        ))}
      </ul>
      <Form id="add" method="post">
        <input name="title" aria-label="Title" />
        <button type="submit">Add</button>
        <p>{actionData?.errors?.title}</p>
      </Form>
    </main>
  );
}
