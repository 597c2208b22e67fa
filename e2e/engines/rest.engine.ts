import { clientOf, deliver, serveCollections, serveTag } from '../adapters/rest-kit.js';
import { expect } from '../harness/index.js';
import { writesAt } from '../outbox/kit.js';
import { load, test } from './fixtures.js';

test("a record made offline outlives its page, and its real id reaches an upload and the page's reads", async ({
  site,
  open,
}) => {
  serveTag(site);
  site.app.post('/api/photos', (_request, response) => response.sendStatus(204));
  serveCollections(site, { things: [{ id: 1, title: 'one' }] });
  const tab = await open();
  const api = clientOf(tab);
  await api.get('things');
  site.cut();
  const { id } = (await api.post('things', { title: 'new' })).json;
  await tab.evaluate(async (id) => {
    const body = new FormData();
    body.set('photo', new File([new Uint8Array([0, 128, 255])], 'hut.png'));
    body.set('thing', id);
    await fetch('/api/photos', { method: 'POST', body });
  }, id);
  expect(await api.titles('things')).toEqual(['one', 'new', 2]);

  await deliver(site, tab);
  const { body, headers } = writesAt(site).at(-1);
  const form = await new Response(body, { headers }).formData();
  expect([form.get('thing'), ...new Uint8Array(await form.get('photo').arrayBuffer())]).toEqual([
    '100',
    0,
    128,
    255,
  ]);
  site.restore();
  await load(tab, `${site.url}/?again`);
  site.cut();
  expect((await api.get(`things/${id}`)).json).toMatchObject({ id: 100, title: 'new' });
  await tab.evaluate((id) => history.pushState(null, '', `#/things/${id}`), id);
  expect((await api.get(`things/${id}`)).json).toMatchObject({ id, title: 'new' });
});
