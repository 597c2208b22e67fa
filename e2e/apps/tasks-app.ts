import { expect } from './fixtures.js';
import { npmApp } from './npm-app.js';
import type { Person } from './person.js';

/** The list of tasks that is written once for htmx and once for Turbo. */
export const tasksApp = (name: string, env?: Record<string, string>) =>
  npmApp({
    name,
    env,
    tag: 'data-shell data-status data-cache="/" data-outbox="/"',
    database: { tasks: ['Sweep'] },
  });

/** Presses something, and waits until the page shows `text`. */
export async function pressFor(person: Person, selector: string, text: string | RegExp) {
  await person.press(selector);
  await expect.poll(person.screen).toMatch(text);
}

/** Sends each form with its title while offline. The app hears of each, and nothing else in the page changes. */
export async function queueTasks(person: Person, titles: [form: string, title: string][]) {
  const address = () => person.tab.evaluate('location.href');
  const [before, addressBefore] = [await person.screen(), await address()];
  for (const [index, [form, title]] of titles.entries()) {
    await person.type(`${form} [name=title]`, title);
    await pressFor(person, `${form} button`, `Queued: ${'+'.repeat(index + 1)}.`);
  }
  expect([(await person.screen()).replaceAll('+', ''), await address()]).toEqual([before, addressBefore]);
}

/** Tries to log in, and waits until the library's `failure` event says that the request has failed. */
export async function failToLogIn(person: Person, failure: string) {
  await person.tab.evaluate((type) => addEventListener(type, () => (window.hasFailed = true), true), failure);
  await person.type('[name=password]', 'secret');
  await person.press('#enter');
  await expect.poll(() => person.tab.evaluate('window.hasFailed')).toBe(true);
}

/** Waits until all that waited has been sent, and the task with no title is in sight with the server's words. */
export async function untilOnlyInvalidIsLeft(person: Person) {
  await expect.poll(person.leftOver).toEqual(['failed rejected']);
  await expect.poll(person.status).toMatch(/1 change needs you.*A task needs a title/s);
}
