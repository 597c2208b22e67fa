import { GraphQLError } from 'graphql';
import { createSchema, createYoga } from 'graphql-yoga';
import { db, page, save, serve } from '../serve.js';

const schema = createSchema({
  typeDefs: `
    type Note { id: ID!, title: String! }
    type Query { notes: [Note!]!, owner: String! }
    type Mutation { addNote(title: String!): Note! }`,
  resolvers: {
    Query: { notes: () => db.notes, owner: () => db.owner },
    Mutation: {
      addNote(_root, { title }) {
        if (!title) throw new GraphQLError('A note needs a title');
        db.notes.push({ id: db.notes.length + 1, title });
        save();
        return db.notes.at(-1);
      },
    },
  },
});

const documents = new Map();
const persistedQueries = {
  onParams({ params, setParams }) {
    const hash = params.extensions?.persistedQuery?.sha256Hash;
    if (!hash) return;
    if (params.query) documents.set(hash, params.query);
    if (!documents.has(hash))
      throw new GraphQLError('PersistedQueryNotFound', { extensions: { http: { status: 404 } } });
    setParams({ ...params, query: documents.get(hash) });
  },
};

serve((app) => {
  app.use('/graphql', createYoga({ schema, batching: true, plugins: [persistedQueries] }));
  app.get('/', (_request, response) =>
    response.send(page(`<div id="root" data-link="${process.env.LINK}"></div>`)),
  );
});
