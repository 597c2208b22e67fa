import { dropInPage, expect } from '../harness/index.js';
import { edit, NOTE, readNote, serveNote } from '../outbox/conflict-kit.js';
import { fates, flush, list } from '../outbox/kit.js';
import { test } from './fixtures.js';

test('a queued edit is merged with a change to another field, and a clash can be overruled', async ({
  site,
  open,
}) => {
  let isBusy = true;
  site.app.put(NOTE, (_request, response, next) => (isBusy ? response.sendStatus(503) : next()));
  const server = serveNote(site);
  site.serve(
    '/',
    dropInPage({ cache: '/api/', outbox: '/api/', config: { outbox: { conflicts: 'merge' } } }),
  );
  const tab = await open();
  const note = await readNote(tab);
  await edit(tab, 'PUT', { ...note, title: 'Mine' });
  await edit(tab, 'PUT', { ...note, title: 'Mine', text: 'Mine too' });
  server.change({ text: 'Theirs', done: true });
  isBusy = false;
  await flush(tab);
  await expect.poll(() => fates(tab)).toEqual(['failed: status']);
  expect(server.note).toMatchObject({ title: 'Mine', text: 'Theirs', done: true });

  await tab.evaluate(async () => hf.outbox.keepMine((await hf.outbox.list())[0].id));
  await expect.poll(() => list(tab)).toEqual([]);
  expect(server.note).toMatchObject({ title: 'Mine', text: 'Mine too', done: true });
});
