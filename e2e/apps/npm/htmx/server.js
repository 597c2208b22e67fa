import { fileURLToPath } from 'node:url';
import express from 'express';
import { page, serve } from '../serve.js';
import { addTask, LOGIN_FIELDS, layout, NO_TITLE, taskList } from '../tasks.js';

const library = fileURLToPath(
  new URL(`../node_modules/${process.env.HTMX}/dist/htmx.min.js`, import.meta.url),
);

/** Version 4 inherits an attribute only when told to. */
const whole = (heading, content) =>
  page(`<div hx-boost="true" hx-boost:inherited="true">${layout(heading, content)}</div>`).replace(
    '</head>',
    '<script src="/htmx.js"></script></head>',
  );

const HOME = `<button id="load" hx-get="/tasks" hx-target="#panel" hx-push-url="true">Load</button>
<div id="panel">Not loaded</div>
<form hx-post="/tasks" hx-target="#panel"><input name="title"><button id="add">Add</button></form>
<form id="boosted" method="post" action="/tasks"><input name="title"><button>Add</button></form>
<form hx-post="/enter">${LOGIN_FIELDS}</form>
<p>Queued: <span id="queued"></span>.</p>`;

// As on many sites, one URL gives a page or a fragment, and there is no Vary.
const wantsFragment = (request) =>
  request.get('HX-Request') && !request.get('HX-Boosted') && !request.get('HX-History-Restore-Request');

serve((app) => {
  app.use(express.urlencoded({ extended: false }));
  app.get('/htmx.js', (_request, response) => response.sendFile(library));
  app.get('/', (_request, response) => response.send(whole('Home', HOME)));
  app.get('/about', (_request, response) => response.send(whole('About')));
  app.get('/tasks', (request, response) =>
    response.send(wantsFragment(request) ? taskList() : whole('All tasks', taskList())),
  );
  app.post('/tasks', (request, response) => {
    if (!addTask(request.body)) return response.send(NO_TITLE);
    return wantsFragment(request) ? response.send(taskList()) : response.redirect(303, '/tasks');
  });
});
