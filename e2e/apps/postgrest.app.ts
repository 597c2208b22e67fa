import { expect, testOf } from './fixtures.js';
import { npmApp } from './npm-app.js';
import type { Person } from './person.js';

const row = (id: number, title: string, done = false) => ({ id, done, title, owner: 'ada' });

const test = testOf(
  npmApp({
    name: 'postgrest',
    tag: 'data-shell data-status data-cache="/rest/v1/" data-outbox="/rest/v1/" data-adapters="postgrest jwt"',
    database: { tokens: 0, lastId: 2, todos: [row(1, 'Sweep'), row(2, 'Dust')] },
  }),
);

async function enter(person: Person, action: string, text: string, outcome: string | RegExp) {
  await person.type('#text', text);
  await person.press(`#${action}`);
  await expect.poll(person.screen).toMatch(outcome);
}

async function choose(person: Person, action: string, title: string, outcome: string | RegExp) {
  await person.press(`[title=${title}] [name=${action}]`);
  await expect.poll(person.screen).toMatch(outcome);
}

test('postgrest-js works offline, and its writes go out under the next token @firefox', async ({
  app,
  network,
  person,
}) => {
  await person.visit('/');
  await enter(person, 'sign-in', 'ada', '2 in all');
  network.cut();
  await person.reload();
  await choose(person, 'open', 'Sweep', 'open: {"id":1,');
  await enter(person, 'add', 'Paint', 'add: {"title":"Paint"}');
  await enter(person, 'add-quietly', 'Cook', 'add-quietly: null');
  await choose(person, 'finish', 'Cook', 'Cook: done');
  await choose(person, 'remove', 'Dust', /remove: null\s+3 in all/);
  await enter(person, 'add', '', 'add: {"title":""}');
  await person.reload();
  await expect.poll(person.screen).toMatch(/4 in all\s+Sweep: open\s+Paint: open\s+Cook: done/);

  // The token in the waiting writes ends while the device is away.
  await fetch(`http://127.0.0.1:${app.port}/token/ada`, { method: 'POST' });
  network.restore();
  await expect.poll(person.leftOver).toContain('paused unauthorized');
  await enter(person, 'sign-in', 'ada', 'sign-in: "ada"');
  await expect.poll(person.leftOver).toEqual([expect.stringMatching(/^failed/)]);
  await expect.poll(person.status).toMatch(/1 change needs you.*has_title/s);
  expect(app.db().todos).toEqual([row(1, 'Sweep'), row(3, 'Paint'), row(4, 'Cook', true)]);

  network.cut();
  await person.reload();
  await expect.poll(person.screen).toMatch(/3 in all\s+Sweep: open\s+Paint: open\s+Cook: done/);
  expect(await person.errors()).toEqual([]);
});
