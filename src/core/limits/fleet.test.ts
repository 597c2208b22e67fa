import { expect, test } from 'vitest';
import { simulateFleet } from '../../../e2e/support/simulation/fleet.js';

test('a paced fleet that reconnects at once asks far less of a recovering server', () => {
  const paced = simulateFleet({ clients: 500, kind: 'paced', seed: 1 });
  const plain = simulateFleet({ clients: 500, kind: 'retry-after', seed: 1 });
  const exponential = simulateFleet({ clients: 500, kind: 'exponential', seed: 1 });

  expect(paced.peakPerSecond).toBeLessThan(plain.peakPerSecond / 4);
  expect(paced.arrivals).toBeLessThan(plain.arrivals / 4);
  expect(paced.drainMs).toBeLessThan(exponential.drainMs / 2);
});
