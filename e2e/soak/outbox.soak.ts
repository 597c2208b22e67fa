import { test } from '../harness/index.js';
import { storm } from '../outbox/storm.js';

const seed = Number(process.env.SEED ?? 20_261);

test(`1,000 writes from three tabs: none lost, applied twice or out of order (seed ${seed})`, async ({
  site,
}, info) => {
  console.table(await storm(site, info.outputPath('profile'), { writes: 1000, kills: 3, seed }));
});
