import { isObject, refuse } from '../../src/core/config/check.js';
import type { Extension } from '../../src/core/extension.js';

/** The import behind each option, each key of an extension, and each member of the control API. */
const NEEDS = new Map(
  Object.entries({
    cache: ['cache', 'invalidates'],
    savedSets: ['cache.save', 'cache.saved', 'cache.unsave'],
    outbox: ['outbox', 'adapter'],
    limits: ['budgets', 'slowStart', 'budget', 'maxWaitMs', 'retry', 'breaker', 'breakers', 'metrics'],
  }).flatMap(([feature, keys]) => keys.map((key) => [key, feature])),
);

/** The import behind each member of an adapter that only an add-on carries out. */
const ADAPTER_NEEDS = [
  ['read', 'adaptedReads'],
  ['replaces', 'adaptedReads'],
  ['records', 'records'],
] as const;

export function refuseForLackOf(feature: string, path: string): never {
  return refuse(
    path,
    `needs the feature ${feature}(), which this worker lacks`,
    `Import { ${feature} } from 'holdfast-sw/sw', and add ${feature}() to composeWorker's features`,
  );
}

/** Holdfast's adapters bring what they need. For an app's own, the app names it. */
export function demandFeaturesOfAdapter({ adapter, brings }: Extension, features: { name: string }[]): void {
  if (!adapter || brings) return;
  for (const [member, needed] of ADAPTER_NEEDS)
    if (adapter[member] && !features.some(({ name }) => name === needed))
      refuseForLackOf(needed, `The member ${member} of the adapter ${adapter.name}`);
}

/** Throws if `key` belongs to a feature that this worker was composed without. */
export function demandFeatureOf(key: string, path: string, features: { name: string }[]): void {
  const needed = NEEDS.get(key);
  if (needed && !features.some(({ name }) => name === needed)) refuseForLackOf(needed, path);
}

/** Gives an object of options back without those of missing features, which may only be left out or switched off. */
export function refuseOptionsOfMissing(value: unknown, path: string, features: { name: string }[]): unknown {
  if (!isObject(value)) return value;
  // An adapter that knows reads is of use without an outbox.
  const knowsReads =
    isObject(value.adapter) && !!(value.adapter.read ?? value.adapter.replaces ?? value.adapter.router);
  const isMissing = (key: string): boolean =>
    NEEDS.has(key) &&
    !(key === 'adapter' && knowsReads) &&
    !features.some(({ name }) => name === NEEDS.get(key));
  if (!Object.keys(value).some(isMissing)) return value;
  for (const [key, option] of Object.entries(value))
    if (isMissing(key) && option !== undefined && option !== false)
      demandFeatureOf(key, `${path}.${key}`, features);
  return Object.fromEntries(Object.entries(value).filter(([key]) => !isMissing(key)));
}
