import { load } from '../../../database.js';
import { AddForm } from './add-form.jsx';

export default async function Tasks() {
  const { tasks, data } = await load();
  return (
    <>
      <h1>The tasks</h1>
      <ul>
        {tasks.map((task) => (
          <li key={task}>{task}</li>
        ))}
      </ul>
      <AddForm />
      <p>{data}</p>
    </>
  );
}
