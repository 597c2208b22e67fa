import { expect } from './fixtures.js';

/* What a person does in the two apps that keep notes through remote calls, Apollo's and tRPC's. */

export const NOTES = { owner: 'Ada', notes: [{ id: 1, title: 'Sweep' }] };

export async function readOnlineAndOffline({ network, person }) {
  await person.visit('/');
  await expect.poll(person.screen).toContain('Ada: Sweep');
  await person.reload();
  await expect.poll(person.screen).toContain('Ada: Sweep');
  network.cut();
  await person.reload();
  await expect.poll(person.screen).toContain('Ada: Sweep');
}

/** Adds a valid and an invalid note at once, so that a link that batches sends them together. */
export async function writeOfflineAndReconnect({ app, network, person }, reason = 'rejected') {
  await person.type('[name=titles]', 'Paint,');
  await person.press('[type=submit]');
  await expect.poll(person.screen).toContain('Added 2');
  expect(await person.screen()).not.toContain('Error');

  network.restore();
  await expect.poll(person.leftOver).toEqual([`failed ${reason}`]);
  await expect.poll(person.status).toMatch(/1 change needs you.*A note needs a title/s);
  // Sent again, what is left of a batch must not repeat the note that was saved.
  await person.tab.evaluate(async () => {
    const { outbox } = await Holdfast.ready;
    await outbox.retry((await outbox.list())[0].id);
  });
  await expect.poll(person.leftOver).toEqual(['failed rejected']);
  expect(app.db().notes).toEqual([...NOTES.notes, { id: 2, title: 'Paint' }]);

  await person.reload();
  await expect.poll(person.screen).toContain('Ada: Sweep, Paint');
  expect(await person.errors()).toEqual([]);
}
