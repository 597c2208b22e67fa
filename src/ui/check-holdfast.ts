import { demand, isObject } from '../core/config/check.js';
import type { Holdfast } from '../page/holdfast.js';

export function checkHoldfast(value: unknown, path: string): Holdfast {
  const valid = isObject(value) && typeof value.on === 'function';
  return demand(value, path, valid, 'the result of await register(...), or of await Holdfast.ready');
}
