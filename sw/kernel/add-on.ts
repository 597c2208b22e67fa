import type { Feature } from './feature.js';

/** A feature that only hands code to the kernel or to other features, which find it in `runtime.addOns`. */
export function addOn<AddOns extends object>(name: string, addOns: AddOns): Feature {
  return { name, addOns, create: () => ({}) };
}
