import type { Engine } from '../engines/drivers/engine.js';
import { type Outcome, play } from './play.js';
import type { Received } from './received.js';
import { sessionFor } from './sessions.js';
import type { Step } from './steps.js';

/** One value that is not the same with the layer as without it. */
export interface Difference {
  engine: string;
  /** The site sends COOP and COEP. */
  isolated: boolean;
  step: Step;
  /** Such as `page.headers.age`, `server.headers.accept` or `server.count`. */
  what: string;
  /** The method and URL of the request that the server saw. */
  request?: string;
  without: unknown;
  withLayer: unknown;
}

type Change = Pick<Difference, 'what' | 'without' | 'withLayer'>;

function changes(what: string, without: unknown, withLayer: unknown): Change[] {
  const isObject = (value: unknown) => typeof value === 'object' && value !== null;
  if (!isObject(without) || !isObject(withLayer))
    return without === withLayer ? [] : [{ what, without, withLayer }];
  // The items of a list share its name.
  const nameOf = (key: string) => (Array.isArray(without) ? what : `${what}.${key}`);
  return Object.keys({ ...without, ...withLayer }).flatMap((key) =>
    changes(nameOf(key), without[key], withLayer[key]),
  );
}

/** A browser may send Basic credentials at once, or only after a 401, as it sees fit. */
function withoutChallenges(received: Received[]) {
  return received.filter(
    ({ headers }, index) => headers.authorization || !received[index + 1]?.headers.authorization,
  );
}

/** Requests for different URLs may arrive in any order. Those for one are compared in theirs. */
function changesAtServer(without: Received[], withLayer: Received[]) {
  return [...new Set([...without, ...withLayer].map(({ request }) => request))].flatMap((request) => {
    const [before, after] = [without, withLayer].map((all) =>
      withoutChallenges(all.filter((each) => each.request === request)),
    );
    const found = [
      ...changes('server.count', before.length, after.length),
      ...changes('server', before.slice(0, after.length), after.slice(0, before.length)),
    ];
    return found.map((change) => ({ request, ...change }));
  });
}

function differencesBetween(without: Outcome[], withLayer: Outcome[]) {
  return without.flatMap(({ step, page, received, hangUps }, index) => {
    const layered = withLayer[index];
    return [
      ...changes('page', page, layered.page),
      ...changes('server.hangUp', hangUps, layered.hangUps),
      ...changesAtServer(received, layered.received),
    ].map((change) => ({ step, ...change }));
  });
}

/** Plays a seed's session without the layer and then with it. The two would share cookies if they ran side by side. */
export async function differencesIn(engine: Engine, engineName: string, seed: number): Promise<Difference[]> {
  const session = sessionFor(seed);
  const startsAt = Date.now();
  const without = await play(engine, session, startsAt, false);
  const withLayer = await play(engine, session, startsAt, true);
  return differencesBetween(without, withLayer).map((found) => ({
    engine: engineName,
    isolated: session.isolated,
    ...found,
  }));
}
