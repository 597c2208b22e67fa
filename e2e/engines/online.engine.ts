import { expectNoHarm } from '../online/expect-no-harm.js';
import { test } from './fixtures.js';

test('online, a site and its server see the same with the layer as without', async ({
  engine,
  engineName,
}) => {
  await expectNoHarm(engine, engineName, 10);
});
