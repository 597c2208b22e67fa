import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Engine, Surroundings } from './engine.js';

/** Launches a browser on a new profile for `use`, and leaves nothing of it behind. */
export async function withEngine(
  launch: (surroundings: Surroundings) => Promise<Engine>,
  use: (engine: Engine) => Promise<unknown>,
) {
  const folder = await mkdtemp(join(tmpdir(), 'holdfast-engine-'));
  const deadEnd = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(deadEnd, 'listening');
  try {
    const engine = await launch({ folder, deadEndPort: deadEnd.address().port });
    await use(engine).finally(() => engine.close());
  } finally {
    deadEnd.close();
    await rm(folder, { recursive: true, force: true, maxRetries: 10 });
  }
}
