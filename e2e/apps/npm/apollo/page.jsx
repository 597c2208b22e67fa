import { ApolloClient, ApolloLink, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { BatchHttpLink } from '@apollo/client/link/batch-http';
import { PersistedQueryLink } from '@apollo/client/link/persisted-queries';
import { ApolloProvider, useMutation, useQuery } from '@apollo/client/react';
import { useState } from 'react';
import { createRoot } from 'react-dom/client';

const NOTES = gql`query Notes { notes { ...Shown } } fragment Shown on Note { id title }`;
const OWNER = gql`query Owner { owner }`;
const ADD = gql`mutation Add($title: String!) { addNote(title: $title) { id title } }`;

async function sha256(text) {
  const hash = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(text));
  return [...new Uint8Array(hash)].map((byte) => byte.toString(16).padStart(2, '0')).join('');
}

const root = document.getElementById('root');
const http = new HttpLink({ uri: '/graphql' });
const links = {
  POST: http,
  GET: new HttpLink({ uri: '/graphql', useGETForQueries: true }),
  batches: new BatchHttpLink({ uri: '/graphql' }),
  // A hash alone does not show that it is a mutation's, so mutations are sent with their text.
  'persisted queries': ApolloLink.split(
    ({ operationType }) => operationType === 'query',
    new PersistedQueryLink({ sha256, useGETForHashedQueries: true }).concat(http),
    http,
  ),
};
const client = new ApolloClient({ link: links[root.dataset.link], cache: new InMemoryCache() });

function Notes() {
  const notes = useQuery(NOTES);
  const owner = useQuery(OWNER);
  const [add, adding] = useMutation(ADD, { refetchQueries: [NOTES] });
  const [added, setAdded] = useState(0);
  const error = notes.error ?? owner.error ?? adding.error;

  async function addAll(fields) {
    const titles = fields.get('titles').split(',');
    await Promise.all(titles.map((title) => add({ variables: { title } })));
    setAdded(titles.length);
  }

  return (
    <main>
      {error && <p>Error: {error.message}</p>}
      <p>
        {owner.data?.owner}: {notes.data?.notes.map(({ title }) => title).join(', ')}
      </p>
      <p>Added {added}</p>
      <form action={addAll}>
        <input name="titles" />
        <button type="submit">Add</button>
      </form>
    </main>
  );
}

createRoot(root).render(
  <ApolloProvider client={client}>
    <Notes />
  </ApolloProvider>,
);
