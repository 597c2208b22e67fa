import { STOCK_ENGINES } from '../engines/drivers/stock-engines.js';
import { withEngine } from '../engines/drivers/with-engine.js';
import { test } from '../harness/index.js';
import { expectNoHarm } from '../online/expect-no-harm.js';

const SESSIONS = 24;
const firstSeed = Number(process.env.SEED ?? 100);

for (const [engineName, launch] of Object.entries(STOCK_ENGINES)) {
  test(`in ${engineName}, ${SESSIONS} sessions are the same with the layer as without (from seed ${firstSeed})`, () =>
    withEngine(launch, async (engine) => {
      for (let seed = firstSeed; seed < firstSeed + SESSIONS; seed++)
        await expectNoHarm(engine, engineName, seed);
    }));
}
