import { mergeTests } from '@playwright/test';
import { test as harness } from '../harness/index.js';
import { addNote, button, cards, expect, forecast, test } from './fixtures.js';
import { standInForOpenMeteo } from './open-meteo-stand-in.js';

test('by keyboard, a city is found, kept and shared', async ({ visit, demo, context }) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write', 'background-sync']);
  const page = await visit();
  await page.keyboard.press('Tab');
  await page.keyboard.type('sao');
  await expect(page.getByRole('option').first()).toContainText('São Paulo');
  await page.keyboard.press('ArrowDown');
  await expect(page.getByRole('option').nth(1)).toHaveAttribute('aria-selected', 'true');
  await page.keyboard.press('ArrowUp');
  await page.keyboard.press('Enter');
  await expect(forecast(page)).toContainText(/São Paulo.*Simulated, not a forecast/);

  // Two units, two users and four cards come first.
  for (let step = 0; step < 9; step++) await page.keyboard.press('Tab');
  await page.keyboard.press('Space');
  await expect(cards(page).nth(4)).toContainText('São Paulo');
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await expect(page.getByText('Link copied')).toBeVisible();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(`${demo.url}/?city=3448439`);

  await page.goBack();
  await expect(forecast(page)).toContainText(/Seattle.*Historical, not a forecast/);
});

test('without service workers the dashboard says so, and works online', async ({ visit, context, demo }) => {
  await context.addInitScript(() => delete Navigator.prototype.serviceWorker);
  const page = await visit();
  await expect(page.getByText('Online only')).toBeVisible();
  await addNote(page, 'No worker here');
  expect(await demo.holds('notes')).toHaveLength(1);
});

mergeTests(test, harness)(
  '--live shows what Open-Meteo sends, with its credit, in either unit',
  async ({ visit, demo, site }) => {
    standInForOpenMeteo(site.app);
    await demo.stop();
    await demo.start({ OPEN_METEO_URL: site.url }, ['--live']);
    const page = await visit('/?city=3161732');
    await expect(forecast(page)).toContainText(/Bergen.*12°Rain.*12 km\/h/);
    await expect(page.getByRole('link', { name: 'Open-Meteo.com' })).toHaveAttribute(
      'href',
      'https://open-meteo.com/',
    );
    await button(page, '°F').click();
    await expect(forecast(page)).toContainText(/54°Rain.*8 mph/);
  },
);
