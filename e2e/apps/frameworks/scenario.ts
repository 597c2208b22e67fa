import { expect, NO_COPY } from '../fixtures.js';
import type { FrameworkTest, Visitor } from './fixtures.js';

/*
 * Every app in this folder is the same site, in another framework. `/` and `/about` are prerendered. `/archive`,
 * `/never` and `/tasks` are rendered for each request, and `/tasks` has a form that refuses a short title. `/old`
 * redirects, and `/slow` streams. Each page names the release of its code, and of its data if it has any.
 */

export interface Traits {
  /** Why a write that the action refuses has failed. Default: `rejected`. */
  refusal?: 'rejected' | 'unconfirmed' | 'status';
  /** Set if a form loads another page, as it does without a client-side router. */
  formsLeavePage?: boolean;
  /** Set if a deploy may change the address of an action, so that a write from before it cannot be delivered. */
  actionsMove?: boolean;
  /** `false` if the framework's server sends a page only when it is whole. */
  streams?: boolean;
}

const REASON = 'That title is too short';

export async function openKept(person: Visitor, path: string, text: string) {
  await person.visit(path);
  await person.sees(text);
}

export async function goToKept(person: Visitor, link: string, text: string) {
  await person.goTo(link, text);
  await person.untilKept();
}

export const markDocument = (person: Visitor) => person.tab.evaluate('window.isMarked = true');
export const isSameDocument = (person: Visitor) => person.tab.evaluate('!!window.isMarked');

/** What must hold in every framework, with only the tag. */
export function frameworkScenario(test: FrameworkTest, traits: Traits = {}) {
  const { refusal = 'rejected', formsLeavePage, actionsMove, streams = true } = traits;

  /** Sends the form while offline, and ends on the page of tasks, ready for the next. */
  async function queueTask(person: Visitor, title: string, waiting: number) {
    await person.addTask(title);
    if (formsLeavePage) {
      await expect.poll(person.screen).toContain('Saved on this device');
      await person.go(-1);
    }
    await expect.poll(person.status).toMatch(new RegExp(`${waiting} changes? `));
    await person.sees('The tasks');
  }

  test('a visited page opens offline by a link and by a reload, however it was reached @firefox', async ({
    network,
    person,
  }) => {
    await openKept(person, '/tasks', 'Sweep');
    await goToKept(person, 'Archive', 'The archive');
    await goToKept(person, 'About', 'About us');
    await openKept(person, '/', 'Home page');

    network.cut();
    await person.reload();
    await person.sees('Home page');
    for (const [link, text] of [
      ['Tasks', /The tasks.*Sweep/s],
      ['Archive', 'The archive'],
      ['About', 'About us'],
      ['Home', 'Home page'],
    ] as const) {
      await person.goTo(link, text);
      await person.reload();
      await person.sees(text);
    }
  });

  test('a link to a page that is not kept ends on the offline page, and Back leaves it', async ({
    network,
    person,
  }) => {
    await openKept(person, '/tasks', 'Sweep');
    network.cut();
    await person.pressLink('Never');
    await expect.poll(person.screen).toContain(NO_COPY);
    await person.go(-1);
    await person.sees('The tasks');
  });

  test('an action is queued: the valid one is applied once, and the refused one stays with its reason @firefox', async ({
    app,
    network,
    person,
  }) => {
    await openKept(person, '/', 'Home page');
    await goToKept(person, 'Tasks', 'Sweep');
    network.cut();
    await queueTask(person, 'Paint', 1);
    await queueTask(person, 'Zq', 2);
    await person.goTo('Home', 'Home page');

    network.restore();
    await expect.poll(person.leftOver).toEqual([`failed ${refusal}`]);
    await expect.poll(person.status).toMatch(new RegExp(`1 change needs you.*${REASON}`, 's'));
    expect(app.tasks()).toEqual(['Sweep', 'Paint']);
    await person.open('/tasks');
    await person.sees(/Sweep.*Paint/s);
  });

  test('a write from before a deploy is delivered after it, or stays with what was typed', async ({
    app,
    network,
    person,
  }) => {
    await openKept(person, '/tasks', 'Sweep');
    network.cut();
    await queueTask(person, 'Paint', 1);
    await app.deploy('two');
    network.restore();

    await expect.poll(async () => String(await person.leftOver())).toMatch(/^$|^failed/);
    if (actionsMove && (await person.leftOver()).length) {
      expect(app.tasks()).toEqual(['Sweep']);
      await expect.poll(person.status).toMatch(/1 change needs you.*Paint/s);
    } else expect([app.tasks(), await person.leftOver()]).toEqual([['Sweep', 'Paint'], []]);
  });

  test("one build's data is never served to another's code", async ({ app, network, person }) => {
    await openKept(person, '/', 'Home page');
    await goToKept(person, 'Archive', 'Data of one');
    await app.deploy('two');
    await openKept(person, '/tasks', 'Data of two');

    network.cut();
    await person.reload();
    await person.sees('Code of two');
    await person.pressLink('Archive');
    await expect.poll(person.screen).toMatch(new RegExp(`The archive|${NO_COPY}`));
    if (!(await person.screen()).includes(NO_COPY)) await person.sees('Data of');
    const releases = (await person.screen()).match(/(?<=(?:Code|Data) of )\w+/g) ?? [];
    expect(new Set(releases).size).toBeLessThan(2);
  });

  test('online, links, redirects, actions and streams work as without the tag', async ({
    app,
    network,
    person,
  }) => {
    await openKept(person, '/', 'Home page');
    await person.tab.evaluate('window.isSameDocument = true');
    await person.goTo('Tasks', 'Sweep');
    await person.addTask('Paint');
    await expect.poll(person.screen).toMatch(/Sweep.*Paint/s);
    await person.sees('The tasks');
    await person.addTask('Zq');
    await person.sees(REASON);
    expect(await person.tab.evaluate('!!window.isSameDocument')).toBe(!formsLeavePage);
    expect([app.tasks(), await person.leftOver()]).toEqual([['Sweep', 'Paint'], []]);
    expect(network.arrivals().filter(({ method }) => method === 'POST')).toHaveLength(2);

    await person.goTo('Old', 'The archive');
    expect(await person.tab.evaluate('location.pathname')).toBe('/archive');
    expect(network.arrivals('/never')).toEqual([]);

    if (!streams) return;
    await person.tab.evaluate(() => void setTimeout(() => location.assign('/slow')));
    await expect.poll(person.screen).toContain('First part');
    expect(await person.screen()).not.toContain('Last part');
    await app.finishSlowPage();
    await expect.poll(person.screen).toContain('Last part');
  });
}
