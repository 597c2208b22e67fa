import type { AdapterBatch } from '../../../src/core/adapter.js';
import { digest } from '../../../src/core/bytes.js';
import type { Next, Stage } from '../../../src/core/stage.js';
import type { AdaptedContext } from '../../kernel/adapted-reads.js';
import { reporting } from '../../kernel/adapters.js';
import type { CacheRuntime } from '../options.js';
import { modeOf } from '../rules/reuse.js';
import { createBatchRequest, withoutHeadersOfBytes } from './batch-request.js';

/** Each read costs a lookup, so a longer batch is stored whole. */
const MAX_READS = 200;

function isCopy({ headers }: Response): boolean {
  return /holdfast; hit[^,]*$/.test(headers.get('cache-status') ?? '');
}

function ageOf({ headers }: Response): number {
  return Number(headers.get('age'));
}

/** A request like the batch's, for the cache's eyes only. It is never sent, so it needs no body. */
function standIn({ method, headers, credentials, cache, mode }: Request, url: string): Request {
  return new Request(url, { method, headers, credentials, cache, mode });
}

/**
 * Lets the reads of a batch be found in any other. Each passes the cache as if it had come alone, so every strategy
 * holds for each, but they share one request: the page's own. If the server answers that, the page gets the answer
 * untouched. Otherwise it gets the copies, joined.
 */
export function withBatches(cache: Stage, runtime: CacheRuntime): Stage {
  async function copyFor(context: AdaptedContext, network: Next): Promise<Response | undefined> {
    const indirect: AdaptedContext = { ...context, isIndirect: true, trace() {} };
    const response = await cache(indirect, network).catch(() => undefined);
    return response && isCopy(response) ? response : undefined;
  }

  /** The oldest copy lends its headers, since the answer is no fresher than that. */
  async function join(batch: AdapterBatch, copies: (Response | undefined)[]): Promise<Response | undefined> {
    const [oldest] = copies.filter((copy) => !!copy).sort((a, b) => ageOf(b) - ageOf(a));
    if (!oldest) return undefined;
    const texts = await Promise.all(copies.map((copy) => copy?.text()));
    return reporting(
      runtime,
      () => new Response(batch.join(texts), { headers: withoutHeadersOfBytes(oldest.headers) }),
    );
  }

  async function readBatch(batch: AdapterBatch, context: AdaptedContext, next: Next): Promise<Response> {
    const { request } = context;
    const shared = createBatchRequest(runtime, batch, context, next);
    let wholeCopy: Promise<Response | undefined> | undefined;

    /** The whole is stored where an answer cannot be split, and was by earlier versions. */
    function lookUpWhole(): Promise<Response | undefined> {
      const whole = { ...context, request: standIn(request, request.url), adapted: undefined };
      wholeCopy ??= copyFor(whole, shared.networkFor('whole'));
      return wholeCopy;
    }

    async function fromCopies(): Promise<Response | undefined> {
      // All reads begin together, before the request leaves, so that each sees any invalidation that overtakes it.
      const keys = await Promise.all(batch.reads.map(({ key }) => key && digest(key)));
      const copies = await Promise.all(
        batch.reads.map(({ url }, index) =>
          copyFor({ ...context, request: standIn(request, url), readKey: keys[index] }, (asked) => {
            lookUpWhole();
            return shared.networkFor(index)(asked);
          }),
        ),
      );
      return (copies.includes(undefined) && (await lookUpWhole())) || join(batch, copies);
    }

    const copying = fromCopies();
    context.waitUntil(copying);
    const response = await Promise.race([shared.answered, copying]);
    context.trace(
      'cache',
      `${response && isCopy(response) ? 'hit' : 'no hit'} for a batch of ${batch.reads.length}`,
    );
    if (!response) return shared.outcome();
    if (isCopy(response)) context.waitUntil(shared.release().catch(() => {}));
    return response;
  }

  return (context: AdaptedContext, next) => {
    const batch = context.adapted?.batch;
    if (!batch) return cache(context, next);
    const { method, mode, integrity } = context.request;
    const isPlain = method !== 'HEAD' && /^(cors|same-origin)$/.test(mode) && !integrity;
    return isPlain && batch.reads.length <= MAX_READS && modeOf(context.request) !== 'no-store'
      ? readBatch(batch, context, next)
      : cache({ ...context, adapted: undefined } as AdaptedContext, next);
  };
}
