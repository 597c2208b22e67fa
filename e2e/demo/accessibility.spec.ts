import { AxeBuilder } from '@axe-core/playwright';
import { addNote, attachPhoto, button, editNote, expect, provoke, test } from './fixtures.js';

async function expectSound(page) {
  for (const [colorScheme, width] of [
    ['light', 1280],
    ['dark', 320],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    // There are no frames, so axe need not open a page of its own to join their results.
    const { violations } = await new AxeBuilder({ page })
      .setLegacyMode()
      .options({ resultTypes: ['violations'] })
      .analyze();
    expect(violations.map(({ id, nodes }) => [id, ...nodes.map(({ html }) => html)])).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
  }
}

test('axe finds no violation and nothing overflows, wide and light or narrow and dark', async ({
  visit,
  demo,
}) => {
  await demo.waitForEveryAnswer();
  const page = await visit();
  // As many states as fit on one screen: a saved city, a conflict, a pending note with a photo, cached cards and open search results.
  await addNote(page, 'Calm');
  await expect(page.getByText('Pending')).toHaveCount(0);
  await button(page, 'Save offline').click();
  await expect(button(page, 'Save again')).toBeVisible();
  await provoke(page, 'Edit elsewhere');
  await editNote(page, 'Calm', 'Windy');
  await expect(page.getByRole('alert')).toBeVisible();
  await page.getByRole('combobox').fill('san');
  await expect(page.getByRole('listbox')).toBeVisible();
  await provoke(page, 'Unreachable');
  await attachPhoto(page);
  await addNote(page, 'unbroken'.repeat(20));
  await page.getByRole('combobox').focus();
  await expect(page.getByRole('listbox')).toBeVisible();
  await expectSound(page);

  await demo.post('/control/network', { condition: 'normal' });
  await page.goto(`${demo.url}/drop-in/`);
  await expect(page.locator('#status')).toHaveText('Live from the server.');
  await expectSound(page);
});
