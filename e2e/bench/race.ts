import { setTimeout as pause } from 'node:timers/promises';
import { test as base, expect, startSite } from '../harness/index.js';
import { launchBrowser } from './cache-browser.js';
import { type Contender, enter, type Name } from './cache-contenders.js';

export const test = base.extend<{ contender: (name: Name) => Promise<Contender> }>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  async contender({}, use) {
    const browser = launchBrowser();
    const sites = [];
    await use(async (name) => {
      sites.push(await startSite());
      return enter(browser, sites.at(-1), name);
    });
    await browser.close();
    await Promise.all(sites.map((site) => site.close()));
  },
});

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Times the contenders in turns, in an order that rotates, and prints the first one's ratio to each other. */
export async function race(
  title: string,
  contenders: Record<string, Contender>,
  turn: (contender: Contender, round: number) => Promise<number>,
  { rounds = 7, misses = 0 } = {},
) {
  const names = Object.keys(contenders);
  const times: number[][] = names.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (let place = 0; place < names.length; place++) {
      const index = (place + round) % names.length;
      const contender = contenders[names[index]];
      const arrived = contender.site.arrivals('/api/').length;
      times[index].push(await turn(contender, round));
      expect(contender.site.arrivals('/api/').length - arrived).toBe(misses);
      // Bookkeeping that was put off must not run in the next contender's turn.
      await pause(150);
    }
  }
  const cells = names.map((name, index) => {
    const ratio = median(times[0].map((ms, round) => ms / times[index][round]));
    return `${name} ${median(times[index]).toFixed(2)} ms${index ? ` (ratio ${ratio.toFixed(2)})` : ''}`;
  });
  console.log(`${title.padEnd(34)}${cells.join(', ')}`);
}
