import { checkWorkerOptions, type RouteOptions, type WorkerOptions } from '../../sw/worker-options.js';
import { isObject, list, refuse } from '../core/config/check.js';
import { checkPattern } from '../core/pattern.js';
import type { ShellAttributes } from '../link/api/shell.js';
import { adaptersFrom, type NamedAdapters } from './adapters.js';

/** The tag's `data-` attributes, as `dataset` names them. */
export type Attributes = Record<string, string | undefined>;

/** Servers and proxies commonly refuse a request line over 8 KB. */
const MAX_QUERY_LENGTH = 7000;

/** The configuration travels in the worker's URL, the one thing that a worker can read synchronously at every start. */
export const CONFIG_PARAMETER = 'holdfast';

/** JSX writes a bare attribute as "true", and one that is off as "false". A user may be called either. */
function fromJsx(attributes: Attributes): Attributes {
  const given = Object.entries(attributes).filter(([name, value]) => name === 'user' || value !== 'false');
  return Object.fromEntries(
    given.map(([name, value]) => [name, name !== 'user' && value === 'true' ? '' : value]),
  );
}

function patterns(value: string | undefined, path: string): string[] {
  const found = value?.split(/\s+/).filter(Boolean) ?? [];
  if (value !== undefined && !found.length) refuse(path, 'is empty', 'Give URL prefixes, such as /api/');
  list(checkPattern)(found, path);
  return found;
}

function parse(json: string): TagConfig {
  try {
    return JSON.parse(json);
  } catch (error) {
    return refuse(
      'data-config',
      `is not JSON: ${(error as Error).message}`,
      'Put keys and strings in double quotes',
    );
  }
}

/** The worker's options: the routes of `data-config` first, then those that the short attributes stand for. */
export function optionsFrom({ config, cache, outbox, adapters }: Attributes): TagConfig {
  const given = config === undefined ? {} : parse(config);
  if (!isObject(given)) checkWorkerOptions(given, 'data-config');
  const { adapters: configured, ...options }: TagConfig = given;
  checkWorkerOptions(options, 'data-config');

  // Reads pass the first route by, so the two lists may overlap in any way.
  const routes: RouteOptions[] = [
    ...patterns(outbox, 'data-outbox').map((match) => ({
      match,
      methods: ['POST', 'PUT', 'PATCH', 'DELETE'],
      outbox: true,
    })),
    ...patterns(cache, 'data-cache').map((match) => ({ match, cache: 'network-first' as const })),
  ];
  return {
    ...options,
    routes: [...(options.routes ?? []), ...routes],
    adapters: adaptersFrom(adapters, configured),
  };
}

function ignoresNoStore({ ignoreNoStore }: Attributes): boolean {
  if (!ignoreNoStore) return ignoreNoStore === '';
  return refuse('data-ignore-no-store', `is "${ignoreNoStore}"`, 'Give it no value, or "false"');
}

/** What the tag tells the worker. */
export interface TagConfig extends WorkerOptions {
  shell?: ShellAttributes;
  adapters?: NamedAdapters;
  /** The routes from this index on are those of `data-cache`, and store `no-store` answers for a named user. */
  noStoreFrom?: number;
  /** The pages come from a dev server. */
  development?: true;
}

function shellFrom({ shell, offline }: Attributes): ShellAttributes | undefined {
  if (shell !== undefined) return { pages: patterns(shell.trim() || './', 'data-shell'), offline };
  return offline === undefined ? undefined : refuse('data-offline', 'needs data-shell', 'Add it to the tag');
}

function configFrom(attributes: Attributes): TagConfig {
  const shell = shellFrom(attributes);
  const options = optionsFrom(attributes);
  if (!ignoresNoStore(attributes)) return { ...options, shell };

  const path = 'data-ignore-no-store';
  const cached = patterns(attributes.cache, 'data-cache');
  if (!shell && !cached.length) refuse(path, 'needs data-shell or data-cache', 'Add one to the tag');
  if (attributes.user === undefined) {
    refuse(
      path,
      'needs data-user, or no sign-out would erase the private pages that it keeps',
      "Add data-user with the signed-in user's id, and leave it empty for nobody",
    );
  }
  const noStoreFrom = (options.routes?.length ?? 0) - cached.length;
  return { ...options, shell: shell && { ...shell, ignoreNoStore: true }, noStoreFrom };
}

/** The URL to register: the site's own worker, or this script with its configuration. */
export function workerUrl(given: Attributes, scriptUrl: string): string {
  const attributes = fromJsx(given);
  const configuring = ignoresNoStore(attributes)
    ? 'ignore-no-store'
    : ['config', 'cache', 'outbox', 'shell', 'offline', 'adapters'].find((name) => name in attributes);
  if (attributes.worker !== undefined) {
    if (configuring)
      refuse(
        `data-${configuring}`,
        'has no effect beside data-worker',
        'Move it to createWorker in that file',
      );
    return attributes.worker;
  }
  const url = new URL(scriptUrl);
  url.searchParams.set(CONFIG_PARAMETER, JSON.stringify(configFrom(attributes)));
  if (url.search.length > MAX_QUERY_LENGTH) {
    refuse(
      'data-config',
      `is over ${MAX_QUERY_LENGTH} characters in a URL`,
      'Move it to a worker file (data-worker)',
    );
  }
  return url.href;
}
