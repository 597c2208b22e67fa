import { useFetcher } from 'react-router';
import { addTask, readTasks } from '../database.server.js';

export const loader = ({ params }) => ({ title: readTasks()[params.number - 1] });

export function action({ params }) {
  addTask(`${readTasks()[params.number - 1]} again`);
  return null;
}

export default function Task({ loaderData }) {
  const elsewhere = useFetcher();
  const here = useFetcher();
  return (
    <main>
      <h1>{`Task: ${loaderData.title}`}</h1>
      <here.Form method="put">
        <button type="submit">Repeat</button>
      </here.Form>
      <button
        type="button"
        onClick={() => elsewhere.submit({ title: 'Follow up' }, { method: 'post', action: '/tasks' })}
      >
        Follow up
      </button>
    </main>
  );
}
