// A mock of PostgREST for one table, as neither Debian nor conda-forge has the server. Its statuses and headers follow
// PostgREST's reference. Tokens work as in Supabase: each names a subject, who sees only their own rows.
import express from 'express';
import { db, save, serve } from '../serve.js';

const NOT_FILTERS = ['select', 'order', 'limit', 'offset', 'columns'];
const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
const prefers = (request, preference) => (request.get('Prefer') ?? '').includes(preference);

/** Each new token ends the ones before it. */
function issueToken({ params }, response) {
  db.tokens++;
  response.send(
    `${encode({ alg: 'HS256' })}.${encode({ iss: 'mock', sub: params.name, jti: db.tokens })}.c2ln`,
  );
}

function authenticate(request, response, next) {
  const { sub, jti } = JSON.parse(Buffer.from(request.get('Authorization').split('.')[1], 'base64url'));
  if (jti !== db.tokens) return response.status(401).json({ code: 'PGRST303', message: 'JWT expired' });
  request.owner = sub;
  next();
}

function rowsOf({ query, owner }) {
  const filters = Object.entries(query).filter(([name]) => !NOT_FILTERS.includes(name));
  return db.todos.filter(
    (row) => row.owner === owner && filters.every(([name, test]) => test === `eq.${row[name]}`),
  );
}

function answer(request, response, status, rows) {
  const columns = request.query.select?.split(',') ?? ['*'];
  const shown = rows.map((row) =>
    columns.includes('*') ? row : Object.fromEntries(columns.map((name) => [name, row[name]])),
  );
  if (!request.get('Accept').includes('vnd.pgrst.object')) return response.status(status).json(shown);
  if (shown.length !== 1) return response.status(406).json({ code: 'PGRST116', message: 'Not one row' });
  response.status(status).type('application/vnd.pgrst.object+json').send(JSON.stringify(shown[0]));
}

function setRange(request, response, first, length, total) {
  const range = length ? `${first}-${first + length - 1}` : '*';
  response.set('Content-Range', `${range}/${prefers(request, 'count=') ? total : '*'}`);
}

function answerWrite(request, response, rows) {
  save();
  const isInsert = request.method === 'POST';
  setRange(request, response, 0, request.method === 'PATCH' ? rows.length : 0, rows.length);
  if (prefers(request, 'return=representation')) return answer(request, response, isInsert ? 201 : 200, rows);
  if (isInsert && prefers(request, 'return=headers-only')) response.location(`/todos?id=eq.${rows[0].id}`);
  response.status(isInsert ? 201 : 204).end();
}

function select(request, response) {
  const rows = rowsOf(request);
  const first = Number(request.query.offset ?? 0);
  const page = rows.slice(first, first + Number(request.query.limit ?? rows.length));
  setRange(request, response, first, page.length, rows.length);
  answer(request, response, prefers(request, 'count=') && page.length < rows.length ? 206 : 200, page);
}

function insert(request, response) {
  const sent = [request.body].flat();
  if (sent.some(({ title }) => !title))
    return response
      .status(400)
      .json({ code: '23514', message: 'new row violates check constraint "has_title"' });
  const rows = sent.map((row) => ({ id: ++db.lastId, done: false, ...row, owner: request.owner }));
  db.todos.push(...rows);
  answerWrite(request, response, rows);
}

function update(request, response) {
  const rows = rowsOf(request).map((row) => Object.assign(row, request.body));
  answerWrite(request, response, rows);
}

function remove(request, response) {
  const rows = rowsOf(request);
  db.todos = db.todos.filter((row) => !rows.includes(row));
  answerWrite(request, response, rows);
}

serve((app) => {
  app.set('etag', false).post('/token/:name', issueToken);
  app
    .route('/rest/v1/todos')
    .all(express.json(), authenticate)
    .get(select)
    .post(insert)
    .patch(update)
    .delete(remove);
});
