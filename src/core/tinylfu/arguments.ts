import { HoldfastError } from '../errors.js';

export function isAmount(value: number): boolean {
  return Number.isFinite(value) && value >= 0;
}

export function checkCapacity(capacity: number): void {
  if (!isAmount(capacity) || !capacity) refuse('capacity', capacity, 'a finite number above 0');
}

export function checkKey(key: string): void {
  if (typeof key !== 'string') refuse('key', key, 'a string');
}

export function checkWeight(weight: number): void {
  if (!isAmount(weight)) refuse('weight', weight, 'a finite number, 0 or more');
}

function refuse(name: string, value: unknown, wanted: string): never {
  const found = typeof value === 'number' ? value : `of type ${typeof value}`;
  throw new HoldfastError('argument', `The ${name} is ${found}.`, `Pass ${wanted}.`);
}
