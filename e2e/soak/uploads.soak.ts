import { test } from '../uploads/kit.js';
import { roughRide } from '../uploads/rough-ride.js';

test('200 MB arrive whole through 20 dropped connections, 5 worker stops and a SIGKILL', async ({
  site,
  tus,
}, info) => {
  site.keepAlive = true;
  console.table(
    await roughRide(site, tus, info.outputPath(), { bytes: 200e6, drops: 20, stops: 5, timeout: 900_000 }),
  );
});
