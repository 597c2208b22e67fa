import { isObject } from '../../core/config/check.js';
import { isQuery } from '../../core/graphql.js';
import type { Answer, Call, CallSettings, Queued } from '../call/call-types.js';
import { ClientError, type SentRequest } from '../call/client-error.js';
import { type AnyClient, untyped } from '../call/create-client.js';
import { noteSent } from '../call/note-sent.js';
import type { AnyOptions } from '../call/options.js';
import { validate } from '../call/validate.js';

/** `schema` checks the answer's `data`. */
export interface GraphqlOptions<Data> extends CallSettings<Data>, Pick<AnyOptions, 'headers'> {
  query: string;
  variables?: Record<string, unknown>;
  operationName?: string;
}

function errorsIn(body: unknown, about: SentRequest & { response?: Response }): ClientError | undefined {
  if (!isObject(body) || !Array.isArray(body.errors) || !body.errors.length) return;
  const said = String(body.errors[0]?.message).slice(0, 300);
  return new ClientError('graphql', `got an error (${said})`, 'See error.body.errors.', { ...about, body });
}

/**
 * Sends one GraphQL operation. An answer with `errors` throws, with any partial data in `error.body.data`.
 *
 * @example
 * const { data } = await graphql(api, '/graphql', { query: '{ towns { name } }', schema: Towns });
 */
export function graphql<Data = unknown>(
  client: AnyClient,
  path: string,
  options: GraphqlOptions<Data>,
): Call<Answer<Data> | Queued<Answer<Data>>>;
export async function graphql(
  client: AnyClient,
  path: string,
  { query, variables, operationName, schema, ...given }: GraphqlOptions<unknown>,
): Promise<Answer | Queued> {
  const { options, sent } = noteSent({
    // A query gets no idempotency key, because a unique header would keep identical queries from being merged.
    idempotencyKey: isQuery(JSON.stringify({ query, operationName }), null) ? false : undefined,
    ...given,
    headers: { accept: 'application/graphql-response+json, application/json;q=0.9', ...given.headers },
    body: { query, variables, operationName },
  });

  async function unwrap(answer: Answer): Promise<Answer> {
    const { data: result, response } = answer;
    const about = { ...sent, response };
    const failure = errorsIn(result, about);
    if (failure) throw failure;
    if (!isObject(result) || !isObject(result.data))
      throw new ClientError('parse', 'got no GraphQL result', 'Check the URL.', { ...about, body: result });
    return { ...answer, data: schema ? await validate(schema, result.data, 'got data', about) : result.data };
  }

  // GraphQL over HTTP answers a document that does not parse or validate with a 400 or a 422.
  function rethrow(error: unknown): never {
    const isRejection = error instanceof ClientError && (error.status === 400 || error.status === 422);
    throw (isRejection && errorsIn(error.body, { ...sent, response: error.response })) || error;
  }

  const result = await untyped(client).post(path, options).catch(rethrow);
  if (!result.queued) return unwrap(result);
  return { ...result, answer: (limits) => result.answer(limits).then(unwrap, rethrow) };
}
