import type { Engine } from '../engines/drivers/engine.js';
import { expect } from '../harness/index.js';
import { differencesIn } from './differences.js';
import { intentOf } from './intended.js';

/** Fails if a seed's session differs in a way that is not intended. */
export async function expectNoHarm(engine: Engine, engineName: string, seed: number) {
  const differences = await differencesIn(engine, engineName, seed);
  const unintended = differences.filter((found) => !intentOf(found)).map((found) => JSON.stringify(found));
  expect.soft(unintended, `differences with seed ${seed}`).toEqual([]);
  const met = differences.map(intentOf);
  expect(met, 'the layer took part').toEqual(expect.arrayContaining(['Idempotency key', 'Cache headers']));
}
