import { EventEmitter, once } from 'node:events';
import type { Engine } from '../engines/drivers/engine.js';
import { expect } from '../harness/index.js';
import type { Received } from './received.js';
import { FIRST_PAGE, startServers } from './servers.js';
import type { Session, Step } from './steps.js';

const STEP_DEADLINE_MS = 20_000;

/** What the page and the servers saw of one step. */
export interface Outcome {
  step: Step;
  page: object;
  received: Received[];
  hangUps: boolean[];
}

/** Plays a session in a new tab. The page drives itself (player.ts), so every engine does the same, with no debugger. */
export async function play(
  engine: Engine,
  session: Session,
  startsAt: number,
  withLayer: boolean,
): Promise<Outcome[]> {
  const { site, other, app, clock, hasReceived, takeReceived } = await startServers(
    session,
    startsAt,
    withLayer,
  );
  const reports = new EventEmitter();
  site.app.get('/control/next', ({ query }, response) =>
    reports.emit('report', JSON.parse(`${query.seen}`), response),
  );
  site.app.get('/control/go-on', (_request, response) => response.json(app.goOn()));
  site.app.get('/control/arrived', async (_request, response) => {
    await expect.poll(hasReceived).toBe(true);
    response.json(true);
  });

  function noEndTo(step: Step): never {
    const run = `seed ${session.seed}, ${withLayer ? 'with' : 'without'} the layer`;
    const since = takeReceived().map(({ request }) => request);
    throw new Error(`No end to ${JSON.stringify(step)} (${run}). The servers saw: ${since}`);
  }

  const outcomes: Outcome[] = [];
  const tab = await engine.newTab();
  // The entrance leaves at once, which a driver may report as a failure to load.
  let begin = (_step: Step): unknown => tab.goto(site.url).catch(() => {});
  try {
    for (const step of [{ do: 'link', url: FIRST_PAGE } as const, ...session.steps]) {
      if (step.do === 'clock') clock.now += step.byMs;
      const reported = once(reports, 'report', { signal: AbortSignal.timeout(STEP_DEADLINE_MS) });
      begin(step);
      const [page, asking] = await reported.catch(() => noEndTo(step));
      outcomes.push({ step, page, hangUps: await app.hangUps(), received: takeReceived() });
      begin = (next) => asking.type('json').send(JSON.stringify(next).replaceAll('{other}', other.url));
    }
  } finally {
    await tab.close();
    await Promise.all([site.close(), other.close()]);
  }
  return JSON.parse(JSON.stringify(outcomes).replaceAll(site.url, '{site}').replaceAll(other.url, '{other}'));
}
