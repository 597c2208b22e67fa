import AxeBuilder from '@axe-core/playwright';
import { expect, test } from '../harness/index.js';
import { button, changes, element, form, queue, refuseWrites, replay, serveApp, summary } from './kit.js';

const refusal = (_request, response) => response.status(422).json({ errors: { title: ['is taken'] } });

test('axe finds nothing, and it fits a phone, in light and dark', async ({ site, open }) => {
  serveApp(site);
  refuseWrites(site, refusal);
  const page = await open();
  await page.setViewportSize({ width: 320, height: 640 });
  const faults = async () => (await new AxeBuilder({ page }).setLegacyMode().analyze()).violations;
  await replay(site, page, form({ title: 'x'.repeat(150), text: 'A line\n'.repeat(40) }));
  await element(page).getByText('full answer').click();
  await expect(element(page)).toBeInViewport({ ratio: 1 });
  const overflow = ({ scrollWidth, clientWidth }) => scrollWidth - clientWidth;
  expect(await element(page).locator('.changes').evaluate(overflow)).toBe(0);
  expect(await faults()).toEqual([]);

  await page.emulateMedia({ colorScheme: 'dark' });
  await button(page, 'Discard').click();
  await expect(element(page).locator('[part=panel]')).toHaveCSS('background-color', 'rgb(29, 35, 44)');
  expect(await faults()).toEqual([]);
  await button(page, 'Hide').click();
  expect(await faults()).toEqual([]);
});

test('the keyboard does it all, and never loses its place', async ({ site, open }) => {
  serveApp(site);
  refuseWrites(site, refusal);
  const page = await open();
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await replay(site, page, form({ title: 'first' }), form({ title: 'second' }));
  await expect(changes(page)).toContainText(['second', 'first']);

  await press('Tab', 'Tab', 'Escape');
  await expect(button(page, '2: Show details')).toBeFocused();
  await press('Enter');
  await expect(changes(page)).toContainText(['second', 'first']);
  await press('Tab', 'Tab', 'Enter', 'Tab', 'Tab', 'Tab');
  await expect(button(page, 'Discard').first()).toBeFocused();

  await queue(site, page, "'third'");
  await expect(summary(page)).toContainText('1 change is waiting');
  await expect(button(page, 'Discard').first()).toBeFocused();
  await expect(changes(page).first().getByText('second')).toBeHidden();
  await page.evaluate(async () => hf.outbox.discard((await hf.outbox.list()).at(-1).id));
  site.restore();

  await press('Enter');
  await expect(button(page, 'Cancel')).toBeFocused();
  await press('Tab', 'Enter');
  await expect(changes(page)).toHaveCount(1);
  await expect(changes(page).getByRole('heading')).toBeFocused();
  await button(page, 'Discard').press('Enter');
  await press('Tab', 'Enter');
  await expect(page.locator('#save')).toBeFocused();
});

test('it gives way when the focus goes to a control that it covers', async ({ site, open }) => {
  serveApp(site, { css: '#save { position: fixed; left: 100px; bottom: 30px }' });
  const page = await open();
  await queue(site, page, "'one'");
  await expect(summary(page)).toContainText('1 change is waiting');

  await page.keyboard.press('Tab');
  await expect(button(page, '1: Show details')).toBeVisible();
  await page.locator('#save').click();
});
