import { jwt } from '../../sw/adapters/jwt.js';
import { postgrest } from '../../sw/adapters/postgrest.js';
import { rest } from '../../sw/adapters/rest.js';
import { trpc } from '../../sw/adapters/trpc.js';
import { isObject, optional, record, refuse } from '../core/config/check.js';
import type { Extension } from '../core/extension.js';

/** The options of each adapter that the tag has switched on, by the adapter's name. */
export type NamedAdapters = Record<string, object>;

/** The adapters that a site must ask for, in the order in which they are asked. `trpc` is here only for its option. */
export const ADAPTERS: Record<string, (options?: object) => Extension> = { postgrest, rest, jwt, trpc };

function checkOptions(value: unknown, path: string): object {
  return isObject(value) ? value : refuse(path, 'is not an object', "Give the adapter's options, or {}");
}

function refuseUnknown(names: string[], path: string): void {
  const unknown = names.find((name) => !Object.hasOwn(ADAPTERS, name));
  if (unknown === undefined) return;
  refuse(
    path,
    `names ${JSON.stringify(unknown)}, which is no adapter that can be switched on`,
    `Use one of: ${Object.keys(ADAPTERS).join(', ')}. The other adapters are always on`,
  );
}

export function createAdapters(named: NamedAdapters = {}): Extension[] {
  return Object.entries(ADAPTERS).flatMap(([name, create]) => (name in named ? create(named[name]) : []));
}

/** Joins `data-adapters` with the `adapters` of `data-config`. Either one switches an adapter on. */
export function adaptersFrom(attribute: string | undefined, configured: unknown): NamedAdapters | undefined {
  const names = attribute?.split(/[\s,]+/).filter(Boolean) ?? [];
  if (attribute !== undefined && !names.length)
    refuse('data-adapters', 'is empty', 'Give names, such as rest');
  refuseUnknown(names, 'data-adapters');
  const options = optional(record(checkOptions), {})(configured, 'data-config.adapters');
  refuseUnknown(Object.keys(options), 'data-config.adapters');

  const named = { ...Object.fromEntries(names.map((name) => [name, {}])), ...options };
  // A wrong option is refused here, in the page, where its message is seen.
  return createAdapters(named).length ? named : undefined;
}
