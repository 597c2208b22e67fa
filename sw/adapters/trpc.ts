import type { Adapter, AdapterBatch, AdapterRequest, Verdict } from '../../src/core/adapter.js';
import { demand, fields, optional, text } from '../../src/core/config/check.js';
import type { Extension } from '../../src/core/extension.js';
import { adaptedReads } from '../add-ons/adapted-reads.js';
import { changesSession, jsonReceipt, NO_COPY, parsedOnce } from './rpc.js';
import { answersIn, INTERNAL_ERROR, judgeCall, textOfAnswers } from './trpc-answers.js';
import { batchOfMutations, parseTrpcRequest, type TrpcRequest, urlOfQuery } from './trpc-request.js';

export interface TrpcOptions {
  /** The path of the endpoint, or its end. Calls of `httpLink` are recognised only there. Default: `/trpc`. */
  path?: string;
}

/** A batch has the first of these verdicts that any of its calls has. So no call that failed is sent again unasked. */
const GRAVEST_FIRST: Verdict[] = ['in-doubt', 'refused', 'signed-out', 'later', 'applied'];

const UNAVAILABLE = {
  message: NO_COPY,
  code: INTERNAL_ERROR,
  data: { code: 'SERVICE_UNAVAILABLE', httpStatus: 503 },
};

function wrap({ isWrapped }: TrpcRequest, json: unknown): unknown {
  return isWrapped ? { json } : json;
}

/** Each query is stored as `httpLink` would have got it, so that it is found by whichever link asks. */
function batchOfQueries(request: TrpcRequest): AdapterBatch {
  return {
    reads: request.calls.map((call) => ({ url: urlOfQuery(request, call) })),
    split(text) {
      const answers = answersIn(request, text);
      if (answers?.some((answer) => answer?.isIncomplete)) return undefined;
      return answers?.map((answer) => answer && JSON.stringify(answer));
    },
    join: (texts) =>
      textOfAnswers(
        request,
        texts.map((text) => (text ? JSON.parse(text) : { error: wrap(request, UNAVAILABLE) })),
      ),
  };
}

export function trpcAdapter(path = '/trpc'): Adapter {
  const knownPath = path.replace(/\/?$/, '/');
  const parse = parsedOnce((request) => parseTrpcRequest(request, knownPath));
  const parsed = (request: AdapterRequest): TrpcRequest => parse(request) as TrpcRequest;

  return {
    name: 'trpc',
    claims: (request) => !!parse(request),
    read(request) {
      if (request.method !== 'GET') return undefined;
      // The server varies on the two headers by which a link asks for a stream.
      if (parsed(request).link === 'single') return { ignoreHeaders: ['trpc-accept'] };
      return { ignoreHeaders: ['trpc-accept', 'accept'], batch: batchOfQueries(parsed(request)) };
    },
    replaces: (_request, { text }) => !text?.startsWith('{"error":'),
    queues: (request) => !parsed(request).calls.some((call) => changesSession(call.path)),
    receipt(request) {
      const sent = parsed(request);
      return jsonReceipt(
        textOfAnswers(
          sent,
          sent.calls.map(() => ({ result: { data: wrap(sent, null) } })),
        ),
      );
    },
    judge(request, { status, text }) {
      const sent = parsed(request);
      const verdicts = answersIn(sent, text)?.map(judgeCall);
      if (verdicts) return GRAVEST_FIRST.find((verdict) => verdicts.includes(verdict));
      // A stream's status is 200 whatever becomes of its calls. That of a plain batch is 207 if they fared differently.
      const saysNothing = sent.link === 'stream' || (sent.link === 'batch' && text !== undefined);
      return status === 207 || (status === 200 && saysNothing) ? 'in-doubt' : undefined;
    },
    remainder(request, { text }) {
      const sent = parsed(request);
      const answers = answersIn(sent, text);
      const left = sent.calls.filter((_call, index) => judgeCall(answers?.[index]) !== 'applied');
      return left.length && left.length < sent.calls.length ? batchOfMutations(sent, left) : undefined;
    },
  };
}

function checkPath(value: unknown, path: string): string {
  return demand(
    value,
    path,
    /^\/[^?#]*$/.test(text(value, path)),
    'a path that starts with a slash, such as /api/rpc',
  );
}

/**
 * The adapter for tRPC 11, for a composed worker or another `path`. `createWorker` has it already.
 *
 * @example
 * createWorker({ routes: [{ match: '/rpc/', cache: 'network-first', outbox: true }], use: [trpc({ path: '/rpc' })] });
 */
export function trpc(options: TrpcOptions = {}): Extension {
  const { path } = fields(options, 'trpc', { path: optional(checkPath) });
  return { adapter: trpcAdapter(path), brings: [adaptedReads()] };
}
