import type { Adapter, AdapterRead, AdapterRequest } from '../../src/core/adapter.js';
import type { Extension } from '../../src/core/extension.js';
import { hasErrors } from '../../src/core/graphql.js';
import { itemsOf } from '../../src/core/json-text.js';
import { adaptedReads } from '../add-ons/adapted-reads.js';
import { type GraphqlRequest, isParameter, type Operation, parseGraphqlRequest } from './graphql-request.js';
import { judgeMutations } from './graphql-results.js';
import { changesSession, jsonReceipt, NO_COPY, parsedOnce, textOf } from './rpc.js';

const NO_RESULT = JSON.stringify({ errors: [{ message: NO_COPY }] });

const parse = parsedOnce(parseGraphqlRequest);

/** For the members below, which are asked only about what `claims` has accepted. */
function parsed(request: AdapterRequest): GraphqlRequest {
  return parse(request) as GraphqlRequest;
}

/** The same as `graphqlReads` and `postReads` give, so that what they have stored is found. */
function keyOfBody({ headers }: AdapterRequest, body: string | undefined): string {
  return `${headers.get('content-type')}\n${body}`;
}

/** A client may send a persisted query by GET, and by POST if the server asks for its text. Both have one copy. */
function readPersistedGet({ url }: AdapterRequest, key: string): AdapterRead {
  const [endpoint = '', query = ''] = url.split(/[?#]/);
  const others = query
    .split('&')
    .filter((pair) => !isParameter(pair.split('=')[0] as string) || pair.startsWith('id='));
  const reads = [{ url: others.length ? `${endpoint}?${others.join('&')}` : endpoint, key }];
  return { batch: { reads, split: (text) => [text], join: ([text = NO_RESULT]) => text } };
}

function readBatch(request: AdapterRequest, operations: Operation[]): AdapterRead {
  return {
    key: keyOfBody(request, textOf(request)),
    batch: {
      reads: operations.map(({ text, persistedKey }) => ({
        url: request.url,
        key: persistedKey ?? keyOfBody(request, text),
      })),
      split(text) {
        const results = itemsOf(text);
        return results?.length === operations.length ? results : undefined;
      },
      join: (texts) => `[${texts.map((text) => text ?? NO_RESULT)}]`,
    },
  };
}

function read(request: AdapterRequest): AdapterRead | undefined {
  const { operations, isBatch } = parsed(request);
  if (isBatch)
    return operations.every(({ kind }) => kind === 'query') ? readBatch(request, operations) : undefined;
  const [{ kind, text, persistedKey, hasDocument }] = operations as [Operation];
  if (hasDocument && kind !== 'query') return undefined;
  if (request.method === 'GET') return persistedKey ? readPersistedGet(request, persistedKey) : undefined;
  // A hash alone may stand for a mutation. A copy under it proves that its document was once seen to be a query.
  return { key: persistedKey ?? keyOfBody(request, text), unsure: !hasDocument };
}

export const graphqlAdapter: Adapter = {
  name: 'graphql',
  claims: (request) => !!parse(request),
  read,
  replaces(request, { status, text }) {
    // A server must not run a mutation for a GET, but some do.
    if (parsed(request).operations.some(({ kind, hasDocument }) => hasDocument && kind !== 'query'))
      return false;
    if (status === 401 || status === 403) return undefined;
    return status < 400 && (text === undefined || !hasErrors(text));
  },
  queues(request) {
    const { operations } = parsed(request);
    return (
      operations.some(({ kind }) => kind === 'mutation') &&
      operations.every(({ kind }) => kind === 'mutation' || kind === 'query') &&
      !operations.some(({ fields }) => fields.some(({ name }) => changesSession(name)))
    );
  },
  receipt(request, { id }) {
    const { operations, isBatch } = parsed(request);
    const results = operations.map(({ kind, fields }) => {
      const data = Object.fromEntries(fields.map(({ key }) => [key, null]));
      return kind === 'mutation'
        ? JSON.stringify({ data, extensions: { holdfast: { queued: id } } })
        : NO_RESULT;
    });
    return jsonReceipt(isBatch ? `[${results}]` : `${results}`);
  },
  judge(request, answer) {
    const verdicts = judgeMutations(parsed(request), answer);
    if (!verdicts) return answer.status === 200 || answer.status === 207 ? 'in-doubt' : undefined;
    const [only = 'applied', another] = new Set(verdicts.values());
    return another ? 'in-doubt' : only;
  },
  remainder(request, answer) {
    const verdicts = [...(judgeMutations(parsed(request), answer) ?? [])];
    const left = verdicts.filter(([, verdict]) => verdict !== 'applied').map(([{ text }]) => text);
    // An upload names its files by their operation's place in the batch, so it cannot lose one.
    if (!left.length || left.length === verdicts.length || parsed(request).isUpload) return undefined;
    return { url: request.url, body: `[${left}]` };
  },
};

/**
 * The adapter for GraphQL over HTTP, for a composed worker. `createWorker` has it already.
 *
 * @example
 * composeWorker({ features: [cache()], routes: [{ match: '/graphql', cache: 'network-first' }], use: [graphql()] });
 */
export function graphql(): Extension {
  return { adapter: graphqlAdapter, brings: [adaptedReads()] };
}
