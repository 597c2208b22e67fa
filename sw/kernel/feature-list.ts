import { demand, isObject, list } from '../../src/core/config/check.js';
import type { Feature } from './feature.js';
import { demandFeaturesOfAdapter } from './missing-features.js';
import type { Config } from './options.js';

/** Of two features with one name, the first counts. */
function distinct(features: Feature[]): Feature[] {
  return features.filter((feature) => features.find(({ name }) => name === feature.name) === feature);
}

function checkFeature(value: unknown, path: string): Feature {
  const valid = isObject(value) && typeof value.name === 'string' && typeof value.create === 'function';
  return demand(
    value,
    path,
    valid,
    'a feature, such as cache() with its brackets. Extensions and adapters go in use',
  );
}

export function checkFeatures(value: unknown, path: string): Feature[] {
  demand(value, path, Array.isArray(value), 'a list of features, such as [cache(), outbox()]');
  return distinct(list(checkFeature)(value, path));
}

/** The features that the app has named, and then those that its extensions bring. */
export function allFeatures(named: Feature[], { routes, fallbackRoute }: Config): Feature[] {
  const extensions = [...new Set([fallbackRoute, ...routes].flatMap(({ use }) => use))];
  const features = distinct([...named, ...(extensions.flatMap(({ brings = [] }) => brings) as Feature[])]);
  for (const extension of extensions) demandFeaturesOfAdapter(extension, features);
  return features;
}
