import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import express from 'express';

/** The app's data. A server changes it in place, and then calls `save`. */
export const db = JSON.parse(readFileSync('db.json', 'utf8'));

/** The file gets its name last, so that a test never reads half of it. */
export function save() {
  writeFileSync('db.next.json', JSON.stringify(db));
  renameSync('db.next.json', 'db.json');
}

/** A whole page that loads the app's script. */
export const page = (body = '<div id="root"></div>') => `<!doctype html><html><head><meta charset="utf-8">
<link rel="icon" href="data:,"><title>App</title><script src="/app.js" defer></script></head><body>${body}</body></html>`;

/** Starts a server with the routes that `addRoutes` gives it, the app's script, and an empty page at `/`. */
export function serve(addRoutes) {
  const app = express();
  app.get('/app.js', (_request, response) => response.sendFile('app.js', { root: '.' }));
  addRoutes(app);
  app.get('/', (_request, response) => response.send(page()));
  app.listen(Number(process.env.PORT), '127.0.0.1');
}
