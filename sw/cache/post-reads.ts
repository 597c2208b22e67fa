import { digest, exactText } from '../../src/core/bytes.js';
import { argument, callable, optional } from '../../src/core/config/check.js';
import { hasErrors, isQuery } from '../../src/core/graphql.js';
import type { CacheExtension } from './options.js';

/** A larger body is an upload, not a question. */
const MAX_BODY_BYTES = 1e6;

/** A body as text, or undefined if it is too large or not UTF-8. */
async function textOf(request: Request): Promise<string | undefined> {
  const body = await request.clone().blob();
  return body.size > MAX_BODY_BYTES ? undefined : exactText(await body.arrayBuffer());
}

/**
 * Makes POSTs reads, cached and merged by the hash of their body, and never queued. With `isRead`, only those
 * that it accepts; the rest stay writes.
 *
 * @example
 * createWorker({ routes: [{ match: '/api/search', cache: 'network-first', use: [postReads()] }] });
 */
export function postReads(isRead?: (body: string, request: Request) => boolean): CacheExtension {
  argument(optional(callable), isRead, 'isRead');
  return {
    async request({ request }, next) {
      const body = request.method === 'POST' ? await textOf(request) : undefined;
      if (body === undefined || (isRead && !isRead(body, request))) return next();
      return next({ readKey: await digest(`${request.headers.get('content-type')}\n${body}`) });
    },
  };
}

/**
 * Makes GraphQL queries reads. Mutations stay writes, and an answer that holds `errors` is not stored. The
 * adapter `graphql()` does this and more, and `createWorker` has it already.
 *
 * @example
 * createWorker({ routes: [{ match: '/graphql', cache: 'network-first', outbox: true, use: [graphqlReads()] }] });
 */
export function graphqlReads(): CacheExtension {
  return {
    ...postReads((body, { headers }) => isQuery(body, headers.get('content-type'))),
    cache: {
      accepts: ({ method, url }, body) =>
        !(
          (method === 'POST' || /[?&](query|extensions)=/.test(url)) &&
          hasErrors(new TextDecoder().decode(body))
        ),
    },
  };
}
