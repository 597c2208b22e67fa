import { randomUUID } from 'node:crypto';
import { type Request, type RequestHandler, Router } from 'express';
import * as v from 'valibot';
import { USERS, type UserId } from '../shared/model.js';
import { Problem, valid } from './problem.js';
import type { State, Store } from './store.js';

declare global {
  namespace Express {
    interface Locals {
      /** Set by `requireUser`. */
      user: UserId;
    }
  }
}

type Login = State['logins'][number];

const MAX_LOGINS = 100;

/** A token expires when its login's generation goes up. It can still be renewed, for as long as the login lasts. */
function authorizationOf({ id, generation }: Login): string {
  return `Bearer ${id}.${generation}`;
}

function unauthorized(detail: string): Problem {
  return new Problem(401, detail, { headers: { 'WWW-Authenticate': 'Bearer' } });
}

function loginOf(store: Store, request: Request): Login {
  const login = store.state.logins.find(({ id }) =>
    request.get('Authorization')?.startsWith(`Bearer ${id}.`),
  );
  if (!login) throw unauthorized('Sign in first.');
  return login;
}

export function requireUser(store: Store): RequestHandler {
  return (request, response, next) => {
    const login = loginOf(store, request);
    if (request.get('Authorization') !== authorizationOf(login)) throw unauthorized('The token has expired.');
    response.locals.user = login.user;
    next();
  };
}

/** The demo's users have no passwords. */
export function loginRoutes(store: Store): Router {
  return Router()
    .post('/login', (request, response) => {
      const { user } = valid(v.object({ user: v.picklist(USERS) }), request.body);
      const login = { id: randomUUID(), user, generation: 0 };
      store.change((draft) => {
        draft.logins = [...draft.logins, login].slice(-MAX_LOGINS);
      });
      response.json({ authorization: authorizationOf(login) });
    })
    .post('/login/renew', (request, response) => {
      response.json({ authorization: authorizationOf(loginOf(store, request)) });
    });
}
