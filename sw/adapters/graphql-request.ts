import type { AdapterRequest } from '../../src/core/adapter.js';
import { formEncoding, formFields } from '../../src/core/form-fields.js';
import {
  type Definition,
  definitionsIn,
  type Field,
  fieldsOf,
  operationsAmong,
} from '../../src/core/graphql-document.js';
import { itemsOf, membersOf, parseJson } from '../../src/core/json-text.js';
import { MAX_REQUEST_BYTES, textOf } from './rpc.js';

/*
 * Recognises the requests of GraphQL over HTTP (https://graphql.github.io/graphql-over-http/), with the batches,
 * persisted queries and uploads (https://github.com/jaydenseric/graphql-multipart-request-spec) that clients add.
 */

export interface Operation {
  /** As it was written in the body. */
  text: string;
  /** `unknown` if the request has no document, or does not name one operation of it. */
  kind: Definition['kind'] | 'unknown';
  /** A mutation's top-level fields. */
  fields: Field[];
  /** For a persisted operation, what identifies it whether or not its document is sent along. */
  persistedKey: string | undefined;
  hasDocument: boolean;
}

export interface GraphqlRequest {
  operations: Operation[];
  isBatch: boolean;
  isUpload?: boolean;
}

/** The value of each parameter, as JSON. */
type Parameters = Map<string, string>;

const STANDARD = /^(query|operationName|variables|extensions)$/;
/** Where the draft on persisted documents, and Relay, put a document's id. */
const DOCUMENT_IDS = ['documentId', 'doc_id', 'id'];

export function isParameter(name: string): boolean {
  return STANDARD.test(name) || DOCUMENT_IDS.includes(name);
}

/** Without this sign, a request is taken for GraphQL only if it has nothing but the standard parameters. */
function namesGraphql({ url, headers }: AdapterRequest): boolean {
  return /^[^?]*\/graphql(\.json)?\/?(\?|$)/i.test(url) || /graphql/.test(headers.get('accept') ?? '');
}

function persistedKeyOf(parameters: Parameters, hasDocument: boolean): string | undefined {
  const hasHash = membersOf(parameters.get('extensions') ?? '')?.has('persistedQuery');
  // Beside a document, some clients put the operation's mere name in `id`.
  if (!hasHash && (hasDocument || !DOCUMENT_IDS.some((name) => parameters.has(name)))) return undefined;
  const isSet = (value: string): boolean => !/^(null|\{\}|"")$/.test(value);
  const identifying = [...parameters].filter(([name, value]) => name !== 'query' && isSet(value));
  return JSON.stringify(identifying.sort());
}

function operationFrom(
  parameters: Parameters | undefined,
  text: string,
  isNamed: boolean,
): Operation | undefined {
  if (!parameters || !(isNamed || [...parameters.keys()].every((name) => STANDARD.test(name))))
    return undefined;
  const document = parseJson(parameters.get('query'));
  const hasDocument = typeof document === 'string' && document !== '';
  const persistedKey = persistedKeyOf(parameters, hasDocument);
  const definitions = hasDocument ? definitionsIn(document) : persistedKey && [];
  if (!definitions) return undefined;
  const [operation, another] = operationsAmong(definitions, parseJson(parameters.get('operationName')));
  const kind = operation && !another ? operation.kind : 'unknown';
  const fields = operation && kind === 'mutation' ? fieldsOf(operation, definitions) : [];
  return { text, kind, fields, persistedKey, hasDocument };
}

function fromJson(json: string, isNamed: boolean): GraphqlRequest | undefined {
  const items = itemsOf(json);
  const operations = (items ?? [json]).map((text) => operationFrom(membersOf(text), text, isNamed));
  return operations.length && operations.every((one) => !!one) ? { operations, isBatch: !!items } : undefined;
}

function fromOne(parameters: Parameters, text: string, isNamed: boolean): GraphqlRequest | undefined {
  const operation = operationFrom(parameters, text, isNamed);
  return operation && { operations: [operation], isBatch: false };
}

function fromFields(fields: URLSearchParams, text: string, isNamed: boolean): GraphqlRequest | undefined {
  const parameters = [...fields]
    .filter(([name]) => isParameter(name) && name !== 'id')
    .map(
      ([name, value]) =>
        [name, /^(variables|extensions)$/.test(name) ? value : JSON.stringify(value)] as const,
    );
  return fromOne(new Map(parameters), text, isNamed);
}

function fromUrl(request: AdapterRequest): GraphqlRequest | undefined {
  if (!/[?&](query|extensions|documentId|doc_id)=/.test(request.url)) return undefined;
  return fromFields(new URL(request.url).searchParams, '', namesGraphql(request));
}

function fromBody(request: AdapterRequest): GraphqlRequest | undefined {
  const { headers, body = new ArrayBuffer(0) } = request;
  // Most bodies are not GraphQL, and their first bytes say so.
  const start = new TextDecoder().decode(body.slice(0, 256));
  if (formEncoding(request) === 'multipart') {
    if (!start.includes('name="operations"')) return undefined;
    const [first] = formFields({ headers, body: body.slice(0, MAX_REQUEST_BYTES) });
    const parsed = first && fromJson(first.value, namesGraphql(request));
    return parsed && { ...parsed, isUpload: true };
  }
  if (/^application\/graphql\s*(;|$)/i.test(headers.get('content-type') ?? '')) {
    const document = textOf(request) ?? '';
    return fromOne(new Map([['query', JSON.stringify(document)]]), document, true);
  }
  const isNamed = namesGraphql(request);
  if (isNamed && formEncoding(request) === 'urlencoded' && !/^\s*[[{]/.test(start)) {
    const form = textOf(request) ?? '';
    return fromFields(new URLSearchParams(form), form, isNamed);
  }
  const mayBeGraphql = isNamed || STANDARD.test(/^[\s[]*\{\s*"(\w+)"/.exec(start)?.[1] ?? '');
  return mayBeGraphql ? fromJson(textOf(request) ?? '', isNamed) : undefined;
}

/** `undefined` for a request that is not GraphQL, cannot be parsed, or is past the limits of size and depth. */
export function parseGraphqlRequest(request: AdapterRequest): GraphqlRequest | undefined {
  if (request.navigation) return undefined;
  if (request.method === 'GET') return fromUrl(request);
  return request.method === 'POST' ? fromBody(request) : undefined;
}
