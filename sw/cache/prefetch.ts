import type { Runtime } from '../kernel/runtime.js';
import type { PrefetchContext } from './stages/read-stage.js';

/** Runs a read that no page waits for through its route, and settles once its answer is stored or refused. */
export async function prefetch(
  { dispatch }: Pick<Runtime, 'dispatch'>,
  request: Request,
  changes: Partial<PrefetchContext> = {},
): Promise<void> {
  const work: Promise<unknown>[] = [];
  const context: Partial<PrefetchContext> = {
    ...changes,
    prefetch: true,
    priority: 'low',
    waitUntil: (more) => work.push(more),
  };
  const response = await dispatch(request, context);
  await Promise.allSettled(work);
  await response?.body?.cancel();
}

/** A GET with the headers of a page's plain fetch, which must find the copy if the server varies on them. */
export function plainRead(url: string, init?: RequestInit): Request {
  const request = new Request(url, { priority: 'low', ...init });
  if (!request.headers.has('accept')) request.headers.set('accept', '*/*');
  return request;
}
