import type { AdapterAnswer, Verdict } from '../../src/core/adapter.js';
import { isObject } from '../../src/core/config/check.js';
import { parseJson } from '../../src/core/json-text.js';
import type { GraphqlRequest, Operation } from './graphql-request.js';

type Result = Record<string, unknown>;

/** One result for each operation, or `undefined` if the answer is not GraphQL's. */
function resultsIn({ operations, isBatch }: GraphqlRequest, text: string | undefined): Result[] | undefined {
  const json = parseJson(text);
  const isResult = (value: unknown): value is Result =>
    isObject(value) && ('data' in value || 'errors' in value);
  if (isBatch && Array.isArray(json))
    return json.length === operations.length && json.every(isResult) ? json : undefined;
  // A server that turns a whole batch away answers with one result.
  return isResult(json) && !(isBatch && json.data) ? operations.map(() => json) : undefined;
}

/**
 * A field that fails is null, so data of nothing but nulls is no sign of a change. But a null also spreads upwards,
 * and may hide a field that ran: the one in whose result the error lies, or one beside it.
 */
function mayHaveRun({ fields }: Operation, data: unknown, errors: unknown[]): boolean {
  if (isObject(data) && Object.entries(data).some(([key, value]) => value !== null && key !== '__typename'))
    return true;
  const paths = errors.flatMap((error) => (isObject(error) && Array.isArray(error.path) ? [error.path] : []));
  const hasFailed = (key: string): boolean => paths.some(([first]) => first === key);
  const hasOthers =
    paths.length > 0 && fields.some(({ key, name }) => name !== '__typename' && !hasFailed(key));
  return hasOthers || paths.some((path) => path.length > 1);
}

function judgeOne(operation: Operation, { data, errors }: Result): Verdict {
  const given = [errors ?? []].flat();
  if (!given.length) return isObject(data) ? 'applied' : 'in-doubt';
  return mayHaveRun(operation, data, given) ? 'in-doubt' : 'refused';
}

/** What became of each mutation of a request, or `undefined` if the answer does not say. */
export function judgeMutations(
  request: GraphqlRequest,
  { status, text }: AdapterAnswer,
): Map<Operation, Verdict> | undefined {
  const results = resultsIn(request, text);
  // Without `data` nothing was executed, and these statuses say that it may be another time.
  const mayPass = status >= 500 || [401, 408, 409, 429].includes(status);
  if (!results || (mayPass && !results.some(({ data }) => data))) return undefined;
  return new Map(
    request.operations.flatMap((operation, index) =>
      operation.kind === 'query' ? [] : [[operation, judgeOne(operation, results[index] as Result)]],
    ),
  );
}
