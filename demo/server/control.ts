import { randomUUID } from 'node:crypto';
import { Router } from 'express';
import * as v from 'valibot';
import { CONDITIONS, MAX_NOTE_LENGTH, USERS } from '../shared/model.js';
import type { Network } from './network.js';
import { Problem, valid } from './problem.js';
import type { Store } from './store.js';

const whose = v.object({ user: v.picklist(USERS) });

/** What the network panel calls. These paths go on working while the API misbehaves. */
export function controlRoutes(store: Store, network: Network): Router {
  return Router()
    .get('/network', (_, response) => response.set('Cache-Control', 'no-store').json(network.state))
    .post('/network', (request, response) => {
      const { condition } = valid(v.object({ condition: v.picklist(CONDITIONS) }), request.body);
      network.state = { condition, since: Date.now() };
      response.json(network.state);
    })
    .post('/expire-token', (request, response) => {
      const { user } = valid(whose, request.body);
      store.change(({ logins }) => {
        for (const login of logins) if (login.user === user) login.generation++;
      });
      response.sendStatus(204);
    })
    .post('/expire-login', (request, response) => {
      const { user } = valid(whose, request.body);
      store.change((draft) => {
        draft.logins = draft.logins.filter((login) => login.user !== user);
      });
      response.sendStatus(204);
    })
    .post('/edit-elsewhere', (request, response) => {
      const { user } = valid(whose, request.body);
      const edited = store.change(({ accounts }) => {
        const note = accounts[user].notes.at(-1);
        if (!note) throw new Problem(404, 'The server has no note to edit yet. Add one first.');
        const text = `${note.text.slice(0, MAX_NOTE_LENGTH - 30)} (edited on another device)`;
        return Object.assign(note, { text, rev: randomUUID() });
      });
      response.json(edited);
    });
}
