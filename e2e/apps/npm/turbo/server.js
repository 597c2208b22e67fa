import express from 'express';
import { page, serve } from '../serve.js';
import { addTask, LOGIN_FIELDS, layout, NO_TITLE, taskList } from '../tasks.js';

const whole = (heading, content) => page(layout(heading, content));
const frame = (content) => `<turbo-frame id="panel">${content}</turbo-frame>`;
const form = (id, action) =>
  `<form id="${id}" method="post" action="${action}"><input name="title"><button>Add</button></form>`;

const HOME = `<a id="page" href="/tasks">As a page</a>
<a id="load" href="/tasks" data-turbo-frame="panel">In the frame</a>
<a id="stream" href="/tasks" data-turbo-stream>As a stream</a>
${frame('Not loaded')}<div id="list"></div>
${form('drive', '/tasks')}${form('streamed', '/tasks?stream=1')}
<turbo-frame id="editor">${form('framed', '/tasks')}</turbo-frame>
<form method="post" action="/enter">${LOGIN_FIELDS}</form>
<p>Queued: <span id="queued"></span>.</p>`;

const accountOf = (user) => `<p>Signed in as [${user}]</p>
<a id="profile" href="/account/profile">Profile</a>
<form method="post" action="/session"><input name="user"><button id="switch">Switch</button></form>
<a id="as-ben" href="/account/as/ben" data-turbo-prefetch="false">As Ben</a>`;

function sendStream(response, content) {
  response
    .type('text/vnd.turbo-stream.html')
    .send(`<turbo-stream action="update" target="list"><template>${content}</template></turbo-stream>`);
}

serve((app) => {
  app.use(express.urlencoded({ extended: false }));
  app.get('/', (_request, response) => response.send(whole('Home', HOME)));
  app.get('/about', (_request, response) => response.send(whole('About')));
  // One URL gives a page, a frame or a stream, and there is no Vary.
  app.get('/tasks', (request, response) => {
    if (request.get('Turbo-Frame')) return response.send(frame(`Framed ${taskList()}`));
    if (request.get('Accept').includes('turbo-stream')) return sendStream(response, `Streamed ${taskList()}`);
    return response.send(whole('All tasks', taskList()));
  });
  // An empty name is a logout. As in Rails, the address does not say that this is a login.
  app.post('/session', ({ body }, response) => response.cookie('turbo', body.user).redirect(303, '/account'));
  app.get('/account/as/:user', ({ params }, response) =>
    response.cookie('turbo', params.user).redirect('/account'),
  );
  app.get(['/account', '/account/profile'], ({ path, headers }, response) =>
    response.send(whole(path, accountOf(headers.cookie?.match(/\bturbo=(\w*)/)?.[1] ?? ''))),
  );
  app.post('/tasks', (request, response) => {
    if (!addTask(request.body)) return response.status(422).send(whole('New task', NO_TITLE));
    return request.query.stream ? sendStream(response, taskList()) : response.redirect(303, '/tasks');
  });
});
