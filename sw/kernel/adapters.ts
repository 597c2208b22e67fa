import type { Adapter, AdapterRequest } from '../../src/core/adapter.js';
import type { Route } from './options.js';
import type { Basics } from './runtime.js';

/** Asks an adapter. One that throws is reported and has no say, since its fault must not cost the page its request. */
export function reporting<T>({ report }: Pick<Basics, 'report'>, ask: () => T): T | undefined {
  try {
    return ask();
  } catch (error) {
    report(error);
    return undefined;
  }
}

/** The first of a route's adapters that claims the request. Those that have to guess are asked last. */
export function adapterOf(
  basics: Pick<Basics, 'report'>,
  { use }: Pick<Route, 'use'>,
  request: AdapterRequest,
): Adapter | undefined {
  const claims = (adapter: Adapter | undefined): boolean | undefined =>
    adapter && reporting(basics, () => adapter.claims(request));
  const sure = use.find(({ adapter }) => !adapter?.guesses && claims(adapter));
  return (sure ?? use.find(({ adapter }) => adapter?.guesses && claims(adapter)))?.adapter;
}
