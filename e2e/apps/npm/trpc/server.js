import { initTRPC } from '@trpc/server';
import { createExpressMiddleware } from '@trpc/server/adapters/express';
import superjson from 'superjson';
import { db, page, save, serve } from '../serve.js';

const { LINK, SUPERJSON } = process.env;
const { router, procedure } = initTRPC.create({ transformer: SUPERJSON ? superjson : undefined });

function checkNote({ title }) {
  if (!title) throw new Error('A note needs a title');
  return { title };
}

const routes = router({
  owner: procedure.query(() => ({ name: db.owner, since: new Date(0) })),
  notes: router({
    list: procedure.input((input) => input).query(({ input }) => db.notes.slice(0, input.limit)),
    add: procedure.input(checkNote).mutation(({ input }) => {
      db.notes.push({ id: db.notes.length + 1, ...input });
      save();
      return db.notes.at(-1);
    }),
  }),
});

const body = `<body data-link="${LINK}" data-superjson="${SUPERJSON}"><p id="notes"></p><p id="added"></p>
<form><input name="titles"><button type="submit">Add</button></form><button name="owner">Owner</button>`;

serve((app) => {
  app.use('/api/trpc', createExpressMiddleware({ router: routes }));
  app.get('/', (_request, response) => response.send(page(body)));
});
