import AxeBuilder from '@axe-core/playwright';
import { expect, test } from '../harness/index.js';
import { edit, readNote, reconnect, serveNote } from '../outbox/conflict-kit.js';
import { button, changes, element, markup, serveApp } from './kit.js';

test('the person sees both versions, and keeps theirs or mine', async ({ site, open }) => {
  const server = serveNote(site);
  serveApp(site, { tag: `data-status data-cache="/api/" data-config='{"outbox":{"conflicts":"ask"}}'` });
  const page = await open();
  await page.setViewportSize({ width: 320, height: 640 });
  const part = (name: string) => element(page).locator(`[part=${name}] .text`);
  async function clash(method: string, mine: object | undefined, theirs: object) {
    await readNote(page);
    site.cut();
    await edit(page, method, mine);
    server.change(theirs);
    await reconnect(site, page);
  }

  await clash(
    'PATCH',
    { title: '<b>Mine</b>', password: 'my-secret' },
    { title: 'Theirs', apiKey: 'their-secret' },
  );
  await expect(changes(page)).toContainText('Someone else changed this before your change was sent.');
  await expect(part('mine')).toHaveText(['<b>Mine</b>']);
  await expect(part('theirs')).toHaveText(['Theirs']);
  expect(await markup(page)).not.toMatch(/-secret|412|Precondition/);
  expect((await new AxeBuilder({ page }).setLegacyMode().analyze()).violations).toEqual([]);
  await button(page, 'Keep theirs').click();
  await button(page, 'Yes, discard').click();
  await expect(element(page)).toBeHidden();
  expect(server.note.title).toBe('Theirs');

  // Under `ask`, nothing is merged unasked, though the fields differ.
  await clash('PATCH', { title: 'Mine' }, { text: 'Their text' });
  await expect(part('either')).toHaveText(['Their text']);
  await button(page, 'Keep mine').click();
  await expect(element(page)).toBeHidden();
  await expect.poll(() => server.note).toMatchObject({ title: 'Mine', text: 'Their text' });

  await clash('DELETE', undefined, { text: 'Still needed' });
  await expect(changes(page)).toContainText('You deleted this, but someone else has changed it.');
  await expect(part('theirs')).toHaveText(['Still needed']);
  await button(page, 'Delete it anyway').click();
  await expect.poll(() => server.note).toBeUndefined();
});
