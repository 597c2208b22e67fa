import { clientOf } from '../adapters/rest-kit.js';
import { dropInPage, expect, fetchFrom, rejection, stopWorker, test } from '../harness/index.js';
import { barrier } from '../limits/kit.js';
import { edit, NOTE, readNote, reconnect, serveNote } from './conflict-kit.js';
import { fates, flush, list, SLOW, writesAt } from './kit.js';

const route = (conflicts, more = {}) => ({
  match: '/api/',
  cache: 'network-first',
  outbox: { conflicts, ...more },
});
const tag = (conflicts, more = {}) =>
  dropInPage({ cache: '/api/', outbox: '/api/', config: { outbox: { conflicts } }, ...more });
const delivered = (page) => expect.poll(() => list(page)).toEqual([]);

test('only queued edits carry If-Match, each that of our own edit before it', async ({ site, open }) => {
  const server = serveNote(site);
  site.serve('/', tag('ask'));
  const page = await open();
  await readNote(page);
  await edit(page, 'PATCH', { title: 'Online' });
  site.cut();
  for (const title of ['One', 'Two']) await edit(page, 'PATCH', { title });
  await stopWorker(page);
  await edit(page, 'PATCH', { title: 'Three' });
  await reconnect(site, page);
  await delivered(page);
  site.cut();
  await edit(page, 'DELETE');
  await reconnect(site, page);
  await delivered(page);

  expect(server.log).toEqual(['- 200', '"2" 200', '"3" 200', '"4" 200', '"5" 200']);
});

test('without the option, a queued edit is sent as it was made', async ({ site, open }) => {
  const server = serveNote(site);
  site.worker({ routes: [route('overwrite')], outbox: { conflicts: 'ask' } });
  const page = await open();
  await readNote(page);
  site.cut();
  await edit(page, 'PATCH', { title: 'Mine' });
  server.change({ title: 'Theirs' });
  await reconnect(site, page);
  await delivered(page);
  expect(server.log).toEqual(['- 200']);
});

for (const habits of [{}, { terse: true }, { etags: 'weak' }, { etags: 'none' }] as const) {
  test(`whole records are merged with a change to another field: ${JSON.stringify(habits)}`, async ({
    site,
    open,
  }) => {
    const server = serveNote(site, habits);
    site.serve('/', tag('merge', { adapters: 'rest' }));
    const page = await open();
    const note = await readNote(page);
    site.cut();
    await edit(page, 'PUT', { ...note, title: 'One' });
    await edit(page, 'PUT', { ...note, title: 'Two' });
    server.change({ text: 'Theirs' });
    await stopWorker(page);
    await reconnect(site, page);
    await delivered(page);
    // The page still has not seen their text.
    site.cut();
    await edit(page, 'PUT', { ...note, title: 'Three', done: true });
    await reconnect(site, page);
    await delivered(page);

    expect(server.note).toEqual({ id: 1, title: 'Three', text: 'Theirs', done: true, version: 5 });
  });
}

test('an edit keeps its base while newer reads come, and one behind it gets a receipt', async ({
  site,
  open,
}) => {
  const { lifted, lift } = barrier();
  const puts = () => writesAt(site).length;
  site.app.put(NOTE, (_request, response, next) =>
    puts() === 1 ? response.sendStatus(503) : lifted.then(() => next()),
  );
  const server = serveNote(site);
  site.worker({ routes: [route('merge', SLOW)] });
  const page = await open();
  const note = await readNote(page);
  await edit(page, 'PUT', { ...note, title: 'Mine' });
  server.change({ text: 'Theirs' });
  await readNote(page);
  const flushing = flush(page);
  await expect.poll(puts).toBe(2);
  const second = edit(page, 'PUT', { ...note, title: 'Mine', done: true });
  await expect.poll(() => list(page)).toHaveLength(2);
  lift();
  expect((await second).status).toBe(202);
  await flushing;
  await delivered(page);

  expect(server.note).toMatchObject({ title: 'Mine', text: 'Theirs', done: true });
});

test('a stop between the merged edit and its answer applies it once, also under keepLatest', async ({
  site,
  open,
}) => {
  const server = serveNote(site);
  site.worker(({ createWorker, keepLatest }, route) => {
    createWorker({ routes: [route], use: [keepLatest()] }).listen();
  }, route('merge'));
  const page = await open();
  const note = await readNote(page);
  site.cut();
  await edit(page, 'PUT', { ...note, title: 'One' });
  await edit(page, 'PUT', { ...note, title: 'One', done: true });
  await edit(page, 'PUT', { ...note, title: 'Two', done: true });
  expect(await list(page)).toHaveLength(2);
  server.change({ text: 'Theirs' });
  server.onApplied = () => server.note.title === 'Two';
  site.restore();
  await expect.poll(() => server.note.title).toBe('Two');
  await stopWorker(page);
  await flush(page);
  await delivered(page);

  expect(server.note).toEqual({ id: 1, title: 'Two', text: 'Theirs', done: true, version: 4 });
});

test('a clash fails with its versions, and keepMine overrules only the version that was shown', async ({
  site,
  open,
}) => {
  const server = serveNote(site);
  site.worker({ routes: [route('merge')] });
  const page = await open();
  const note = await readNote(page);
  const conflict = (id) => page.evaluate((id) => hf.outbox.conflict(id), id);
  const keepMine = (id) => page.evaluate((id) => hf.outbox.keepMine(id).then(hf.outbox.flush), id);
  site.cut();
  // The app's own If-Match is chained like ours.
  await edit(page, 'PUT', { ...note, title: 'Mine' }, { 'If-Match': '"1"' });
  await edit(page, 'PATCH', { done: true }, { 'If-Match': '"1"' });
  const [{ id }] = await list(page);
  expect(await rejection(page, `hf.outbox.keepMine('${id}')`)).toMatchObject({ code: 'argument' });
  server.change({ title: 'Theirs', text: 'Also theirs' });
  await reconnect(site, page);
  await expect.poll(() => fates(page)).toEqual(['failed: status', 'held']);
  await stopWorker(page);
  expect(await conflict(id)).toEqual({
    base: JSON.stringify(note),
    mine: JSON.stringify({ ...server.note, title: 'Mine' }),
    theirs: JSON.stringify(server.note),
    etag: '"2"',
  });

  server.change({ title: 'Theirs again' });
  await keepMine(id);
  await expect.poll(async () => (await conflict(id))?.etag).toBe('"3"');
  await keepMine(id);
  await delivered(page);
  expect(server.note).toMatchObject({ title: 'Mine', text: 'Also theirs', done: true });
});

test('an edit of a record that is gone fails, and deleting it is delivered', async ({ site, open }) => {
  const server = serveNote(site);
  site.worker({ routes: [route('merge')] });
  const page = await open();
  await readNote(page);
  site.cut();
  await edit(page, 'PATCH', { title: 'Mine' });
  await edit(page, 'DELETE');
  server.note = undefined;
  // A GET has no If-Match, so it is told 404 where the edits are told 412.
  await reconnect(site, page);
  await expect.poll(() => list(page)).toMatchObject([{ state: 'failed', status: 404 }, { method: 'DELETE' }]);
  await page.evaluate(async () => hf.outbox.discard((await hf.outbox.list())[0].id));
  await delivered(page);
});

test('after a conflict, a cache-first route reads their version', async ({ site, open }) => {
  const server = serveNote(site);
  site.worker({ routes: [{ ...route('ask'), cache: { strategy: 'cache-first', ttlMs: 36e5 } }] });
  const page = await open();
  await readNote(page);
  site.cut();
  await edit(page, 'PATCH', { title: 'Mine' });
  server.change({ title: 'Theirs' });
  await reconnect(site, page);
  await expect.poll(() => fates(page)).toEqual(['failed: status']);
  expect((await fetchFrom(page, NOTE)).text).toContain('Theirs');
});

test('an edit by a page that still holds a temporary id is checked too', async ({ site, open }) => {
  const server = serveNote(site);
  site.app.post('/api/notes', (_request, response) => response.status(201).json(server.note));
  site.serve('/', tag('ask', { adapters: 'rest' }));
  const page = await open();
  const api = clientOf(page);
  site.cut();
  const { id } = (await api.post('notes', { title: 'Title' })).json;
  await reconnect(site, page);
  await delivered(page);
  await readNote(page);

  site.cut();
  await api.patch(`notes/${id}`, { title: 'Mine' });
  server.change({ title: 'Theirs' });
  await reconnect(site, page);
  await expect.poll(() => server.log).toEqual(['"1" 412']);
});
