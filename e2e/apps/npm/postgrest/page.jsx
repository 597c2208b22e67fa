import { PostgrestClient } from '@supabase/postgrest-js';
import { useEffect, useState } from 'react';
import { createRoot } from 'react-dom/client';

const todos = () =>
  new PostgrestClient(`${location.origin}/rest/v1`, {
    headers: { Authorization: `Bearer ${localStorage.token}` },
    retry: false,
  }).from('todos');

const actions = {
  async 'sign-in'(name) {
    localStorage.token = await (await fetch(`/token/${name}`, { method: 'POST' })).text();
    return { data: name };
  },
  open: (id) => todos().select().eq('id', id).single(),
  add: (title) => todos().insert({ title }).select('title').single(),
  'add-quietly': (title) => todos().insert([{ title }]),
  finish: (id) => todos().update({ done: true }).eq('id', id),
  remove: (id) => todos().delete().eq('id', id),
};

function Todos() {
  const [list, setList] = useState({});
  const [last, setLast] = useState({});
  // The list is read again after each action.
  useEffect(() => {
    if (localStorage.token) todos().select('*', { count: 'exact' }).order('id').then(setList);
  }, [last]);
  const run = async (name, text) => setLast({ name, ...(await actions[name](text)) });

  return (
    <main>
      <p>{last.name && `${last.name}: ${last.error?.message ?? JSON.stringify(last.data)}`}</p>
      <p>{list.error ? 'No list' : `${list.count} in all`}</p>
      {list.data?.map(({ id, title, done }) => (
        <p key={id} title={title}>
          {title}: {done ? 'done' : 'open'}
          {['open', 'finish', 'remove'].map((name) => (
            <button type="button" key={name} name={name} aria-label={name} onClick={() => run(name, id)} />
          ))}
        </p>
      ))}
      <input id="text" />
      {['sign-in', 'add', 'add-quietly'].map((name) => (
        <button
          type="button"
          key={name}
          id={name}
          onClick={() => run(name, document.getElementById('text').value)}
        />
      ))}
    </main>
  );
}

createRoot(document.getElementById('root')).render(<Todos />);
