import { definitionsIn, operationsAmong } from './graphql-document.js';

function runsQuery({ query, operationName }: { query?: unknown; operationName?: unknown }): boolean {
  const operations = operationsAmong(
    (typeof query === 'string' && definitionsIn(query)) || [],
    operationName,
  );
  return operations.length > 0 && operations.every(({ kind }) => kind === 'query');
}

/** Whether a request's body, one operation or a batch, surely only reads. In doubt it is a write. */
export function isQuery(body: string, contentType: string | null): boolean {
  if (/^application\/graphql\s*(;|$)/i.test(contentType ?? '')) return runsQuery({ query: body });
  try {
    const batch = [JSON.parse(body)].flat();
    return batch.length > 0 && batch.every(runsQuery);
  } catch {
    return false;
  }
}

/** Whether an answer, or any in a batch, reports an error or is no GraphQL result at all. */
export function hasErrors(body: string): boolean {
  try {
    return [JSON.parse(body)].flat().some(({ data, errors }) => !data || errors?.length > 0);
  } catch {
    return true;
  }
}
