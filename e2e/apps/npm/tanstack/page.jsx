import { QueryClient, QueryClientProvider, useMutation, useQuery } from '@tanstack/react-query';
import axios from 'axios';
import { createRoot } from 'react-dom/client';

const api = axios.create({ baseURL: '/api' });
// Without this the library makes no request while the browser says that it is offline.
const always = { networkMode: 'always' };
const client = new QueryClient({ defaultOptions: { queries: always, mutations: always } });

function Tasks() {
  const tasks = useQuery({ queryKey: ['tasks'], queryFn: async () => (await api.get('/tasks')).data });
  const onSuccess = () => client.invalidateQueries({ queryKey: ['tasks'] });
  const add = useMutation({
    mutationFn: async (title) => (await api.post('/tasks', { title, done: false })).data,
    onSuccess,
  });
  const finish = useMutation({ mutationFn: (id) => api.patch(`/tasks/${id}`, { done: true }), onSuccess });
  const error = tasks.error ?? add.error ?? finish.error;

  return (
    <main>
      {error && <p>Error: {error.message}</p>}
      {add.data && <p>Added "{add.data.title}"</p>}
      {tasks.data?.map(({ id, title, done }) => (
        <p key={id}>
          <button type="button" name={title} onClick={() => finish.mutate(id)}>
            {title}: {done ? 'done' : 'open'}
          </button>
        </p>
      ))}
      <form action={(fields) => add.mutate(fields.get('title'))}>
        <input name="title" />
        <button type="submit">Add</button>
      </form>
    </main>
  );
}

createRoot(document.getElementById('root')).render(
  <QueryClientProvider client={client}>
    <Tasks />
  </QueryClientProvider>,
);
