import type { Answer, CallSettings, OptionsArgument, Payload } from '../call/call-types.js';
import { type Client, untyped } from '../call/create-client.js';
import { noteSent } from '../call/note-sent.js';
import type { DataOf, Inputs, PathOf } from '../call/operation.js';
import type { AnyOptions } from '../call/options.js';
import { type Paging, pagerFor, pagingError } from './pagers.js';

type Page<Data, Paths, P> = Payload<Data, 'json', DataOf<Paths, P, 'get'>>;

/**
 * Reads a list page by page. No page is asked for until the loop wants it.
 *
 * @example
 * for await (const { data } of paginate(api, '/notes', { cursor: { param: 'after', next: (data) => data.next }, schema }))
 *   show(data.notes);
 */
export function paginate<
  Data = unknown,
  Paths = unknown,
  P extends PathOf<Paths, 'get'> = PathOf<Paths, 'get'>,
>(
  client: Client<Paths>,
  path: P,
  ...options: OptionsArgument<
    Inputs<Paths, P, 'get'>,
    NoInfer<Inputs<Paths, P, 'get'>> &
      CallSettings<Data> &
      Paging<Page<NoInfer<Data>, NoInfer<Paths>, NoInfer<P>>>
  >
): AsyncGenerator<Answer<Page<Data, Paths, P>>, void>;
export async function* paginate(
  client: Client,
  firstPath: string,
  { cursor, page, ...options }: AnyOptions & Paging<unknown> = {},
): AsyncGenerator<Answer, void> {
  const pager = pagerFor({ cursor, page });
  const seen = new Set<string>();
  let path = firstPath;
  let query: AnyOptions['query'] = { ...options.query, ...pager.first };
  const { options: call, sent } = noteSent(options);

  for (;;) {
    const answer = (await untyped(client).get(path, { ...call, query })) as Answer;
    const { url } = sent;
    if (seen.has(url))
      throw pagingError('was already read', 'Check how the next page is found.', answer, url);
    seen.add(url);
    if (pager.isPastEnd?.(answer)) return;
    // Found before the page is handed out, as the loop's body may change it.
    const step = pager.after(answer, url);
    yield answer;
    if (!step) return;
    if (typeof step === 'string') [path, query] = [step, undefined];
    else query = { ...query, ...step };
  }
}
