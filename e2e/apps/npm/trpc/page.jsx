import { createTRPCClient, httpBatchLink, httpBatchStreamLink, httpLink } from '@trpc/client';
import superjson from 'superjson';

const settings = document.body.dataset;
const link = { httpLink, httpBatchLink, httpBatchStreamLink }[settings.link];
const api = createTRPCClient({
  links: [link({ url: '/api/trpc', transformer: settings.superjson ? superjson : undefined })],
});

function show(id, text) {
  document.getElementById(id).textContent = text;
}

async function showNotes() {
  const [owner, notes] = await Promise.all([api.owner.query(), api.notes.list.query({ limit: 10 })]);
  show('notes', `${owner.name}: ${notes.map(({ title }) => title).join(', ')}`);
}

document.querySelector('[name=owner]').onclick = async () => {
  const { name, since } = await api.owner.query();
  show('notes', `${name} since a ${since.constructor.name}`);
};

document.forms[0].onsubmit = async (event) => {
  event.preventDefault();
  const titles = event.target.elements.titles.value.split(',');
  await Promise.all(titles.map((title) => api.notes.add.mutate({ title })));
  show('added', `Added ${titles.length}`);
};

showNotes();
