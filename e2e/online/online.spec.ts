import { readFileSync } from 'node:fs';
import { launchBareChromium } from '../engines/drivers/bare-chromium.js';
import { withEngine } from '../engines/drivers/with-engine.js';
import { expect, root, test } from '../harness/index.js';
import { expectNoHarm } from './expect-no-harm.js';
import { INTENDED } from './intended.js';

for (const [seed, site] of [
  [4, 'a plain site'],
  [7, 'a site with Basic auth, COOP and COEP'],
] as const) {
  test(`online, ${site} and its server see the same with the layer as without`, () =>
    withEngine(launchBareChromium, (engine) => expectNoHarm(engine, 'chromium', seed)));
}

test('the manual lists exactly the differences that the test allows', () => {
  const [table] = readFileSync(`${root}/docs/reference/online.md`, 'utf8').match(/^\| Difference .*?\n\n/ms);
  const names = [...table.matchAll(/^\| (\w.*?) +\|/gm)].map(([, name]) => name);
  expect(names.slice(1)).toEqual(Object.keys(INTENDED));
});
