import { Form, useFetcher, useNavigation, useRevalidator } from 'react-router';
import { addTask, readTasks } from '../database.server.js';

export const loader = ({ params }) => ({ title: readTasks()[params.number - 1], count: readTasks().length });

export function action({ params }) {
  addTask(`${readTasks()[params.number - 1]}, repeated`);
  return null;
}

export default function Task({ loaderData }) {
  const fetcher = useFetcher();
  const navigation = useNavigation();
  const revalidator = useRevalidator();
  const isBusy = [fetcher, navigation, revalidator].some(({ state }) => state !== 'idle');
  const followUp = { method: 'post', action: '/tasks', encType: 'application/json' };
  return (
    <main>
      <h1>{`${loaderData.title}, one of ${loaderData.count}`}</h1>
      <p>{isBusy ? 'Busy' : 'At rest'}</p>
      <fetcher.Form id="repeat" method="put">
        <button type="submit">Repeat</button>
      </fetcher.Form>
      <Form id="copy" method="post" action="copy">
        <button type="submit">Copy</button>
      </Form>
      <Form id="elsewhere" method="post" action="/tasks">
        <button type="submit" name="title" value="Zq">
          Add a short one
        </button>
      </Form>
      <button id="follow-up" type="button" onClick={() => fetcher.submit({ title: 'Dust' }, followUp)}>
        Follow up
      </button>
      <button id="revalidate" type="button" onClick={revalidator.revalidate}>
        Look again
      </button>
    </main>
  );
}
