import {
  argument,
  demand,
  fields,
  list,
  oneOf,
  optional,
  record,
  refuse,
  text,
} from '../../../src/core/config/check.js';
import { HoldfastError } from '../../../src/core/errors.js';
import type { SavedControl, SetOptions } from '../../../src/link/api/saved.js';
import type { CacheRuntime } from '../options.js';
import { plainRead } from '../prefetch.js';
import { entryUrl } from '../rules/key.js';
import { resolve } from '../targets.js';
import type { Refreshes } from './refreshes.js';
import { describeSet, type Order } from './rules/set.js';
import { type Jobs, storageError } from './saving/jobs.js';
import { targetOf } from './saving/target.js';
import type { SavedSets } from './storage/sets.js';

/** The list of every set's URLs is read each time the worker starts. */
const MAX_URLS = 10_000;
const MIN_REFRESH_MS = 1000;

function checkHeaders(value: unknown, path: string): Record<string, string> {
  const headers = record(text)(value, path);
  try {
    new Headers(headers);
  } catch {
    refuse(path, 'has a name or a value that HTTP does not allow', 'Leave that header out');
  }
  // The cache passes by a read that has one of these, and a range is not the whole.
  const unfit = Object.keys(headers).find((name) => /^(range$|if-)/i.test(name));
  return unfit ? refuse(`${path}.${unfit}`, 'would not bring the whole answer', 'Leave it out') : headers;
}

function checkOptions(value: unknown, path: string): SetOptions {
  return fields(value, path, {
    refreshMs: optional((ms, at) =>
      demand<number>(
        ms,
        at,
        Number.isFinite(ms) && (ms as number) >= MIN_REFRESH_MS,
        `a number, ${MIN_REFRESH_MS} or more`,
      ),
    ),
    headers: optional(checkHeaders),
    credentials: optional(oneOf('omit', 'same-origin', 'include')),
  });
}

function checkUrls(value: unknown, path: string, { headers }: SetOptions, runtime: CacheRuntime): string[] {
  if (Array.isArray(value) && value.length > MAX_URLS)
    refuse(
      path,
      `has ${value.length} URLs, and a set holds at most ${MAX_URLS}`,
      'Split it into several sets',
    );

  function checkUrl(given: unknown, at: string): string {
    const url = entryUrl(resolve(text(given, at), runtime.scope));
    demand(given, at, /^https?:\/\/[^/@]*\//.test(url), 'an http or https URL without a password');
    if (targetOf(plainRead(url, { headers }), runtime).by !== 'nothing') return url;
    return refuse(
      at,
      `is ${url}, which no route would serve offline`,
      'Add a route with cache for it, or add it to data-cache',
    );
  }
  return [...new Set(list(checkUrl)(value, path))];
}

function cancelled(): HoldfastError {
  return new HoldfastError('cancelled', 'The save was cancelled, or its set was unsaved.', 'Save it again.');
}

function failInStorage(error: unknown): never {
  throw storageError(error);
}

/** `clientId` is the calling tab. */
export function savedControl(
  sets: SavedSets,
  jobs: Jobs,
  refreshes: Refreshes,
  clientId: string,
): SavedControl {
  const { runtime } = sets;

  async function userOfToken({
    urls,
    options: { headers },
  }: Omit<Order, 'owner'>): Promise<string | undefined> {
    if (!new Headers(headers).has('authorization')) return undefined;
    for (const url of urls) {
      const request = plainRead(url, { headers });
      const { route } = targetOf(request, runtime);
      const user = route && (await runtime.tokens.introduce(request, route));
      if (user) return user;
    }
    return undefined;
  }

  async function start(order: Omit<Order, 'owner'>): Promise<string> {
    const named = await userOfToken(order);
    const [owners, owned] = await Promise.all([runtime.owners(), sets.owned()]);
    const old = owned.find(({ name }) => name === order.name);
    // The user of the set's own token comes first, then the signed-in one, and then that of the latest token.
    const owner = old ? old.owner : (named ?? owners[0] ?? owners.at(-1));
    return (await jobs.start({ ...order, owner }, { clientId })).job.id;
  }

  async function unsave(name: string): Promise<boolean> {
    const owners = await runtime.owners();
    const isIt = (set: Order): boolean => set.name === name && owners.includes(set.owner);
    await jobs.stop(isIt, cancelled());
    if (!(await sets.all()).some(isIt)) return false;
    await sets.change((all) => all.filter((set) => !isIt(set)));
    runtime.bus.emit('saved-change', { name });
    runtime.waitUntil(refreshes.reschedule());
    return true;
  }

  return {
    save(givenName, givenUrls, givenOptions) {
      const name = argument(text, givenName, 'name');
      const options = argument(checkOptions, givenOptions ?? {}, 'options');
      const urls = argument((value, path) => checkUrls(value, path, options, runtime), givenUrls, 'urls');
      return start({ name, urls, options }).catch(failInStorage);
    },
    saveOutcome: (id) => jobs.outcomeOf(id).catch(failInStorage),
    async cancelSave(id) {
      await jobs.stop((job) => job.id === id, cancelled());
    },
    async saved() {
      const owned = await sets.owned().catch(failInStorage);
      return owned
        .map((set) => describeSet(set, runtime.now()))
        .sort((one, other) => one.name.localeCompare(other.name));
    },
    unsave: (name) => unsave(argument(text, name, 'name')).catch(failInStorage),
    async refreshSaved(saveData) {
      runtime.waitUntil(refreshes.refreshDue(saveData));
    },
  };
}
