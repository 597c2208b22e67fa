import { test } from '../harness/index.js';
import { storm } from './storm.js';

test('writes from three tabs come through stops, a killed browser and a failing network once and in order', async ({
  site,
}, info) => {
  test.slow();
  await storm(site, info.outputPath('profile'), { writes: 50, kills: 1, seed: 20_261 });
});
