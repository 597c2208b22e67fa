/** Block strings, strings and comments, which are skipped whole; then brackets, and names with their sigils. */
const TOKENS = /"""(?:\\"""|[\s\S])*?"""|"(?:\\.|[^"\\\n])*"|#[^\n\r]*|[{}()]|[@$]?\w+/g;

/** The words before each top-level selection set: `['query', 'Name']`, or none for the shorthand. */
function definitionsOf(document: string): string[][] {
  const definitions: string[][] = [];
  let words: string[] = [];
  let depth = 0;
  for (const [token] of document.matchAll(TOKENS)) {
    if (token === '{' && depth === 0) {
      definitions.push(words);
      words = [];
    }
    if (token === '{' || token === '(') depth++;
    else if (token === '}' || token === ')') depth--;
    else if (depth === 0 && /^\w/.test(token)) words.push(token);
  }
  return depth === 0 && !words.length ? definitions : [];
}

function runsQuery({ query, operationName }: { query?: unknown; operationName?: unknown }): boolean {
  if (typeof query !== 'string') return false;
  const operations = definitionsOf(query).filter(
    ([kind, name]) => kind !== 'fragment' && (!operationName || name === operationName),
  );
  return operations.length > 0 && operations.every(([kind = 'query']) => kind === 'query');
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
