import type { Adapter, AdapterRequest, QueuedWrite } from '../../src/core/adapter.js';
import { isObject } from '../../src/core/config/check.js';
import type { Extension } from '../../src/core/extension.js';
import { formEncoding, formFields } from '../../src/core/form-fields.js';
import { changesSession } from '../../src/core/html/changes-session.js';
import { appFields, type Entry, isForm, isPlainForm, parseArguments } from '../../src/core/next/call.js';
import { routers } from '../add-ons/routers.js';
import { FLIGHT, readRouter } from './next-router.js';
import { hasRevalidated, judgeAction } from './next-verdict.js';

/** The first bit of an action's id marks a `"use cache"` function, which only reads. */
const CACHED_FUNCTION = /^[89a-f][\da-f]{41}$/;

const entriesOf = (request: AdapterRequest): Entry[] =>
  formFields(request).map(({ name, value }) => [name, value]);

function argumentsOf(request: AdapterRequest): unknown[] | undefined {
  return parseArguments(
    formEncoding(request) ? new Map(entriesOf(request)).get('0') : new TextDecoder().decode(request.body),
  );
}

function queues(request: AdapterRequest): boolean {
  const given = (argumentsOf(request) ?? []).filter(isObject).at(-1) ?? {};
  const inForm = appFields(entriesOf(request));
  const entries = inForm.length ? inForm : Object.entries(given);
  const fields = entries.map(([name, value]) => ({ name, value: typeof value === 'string' ? value : '' }));
  return !CACHED_FUNCTION.test(request.headers.get('next-action') ?? '') && !changesSession(request, fields);
}

/**
 * `useActionState` renders whatever its action returns, and only its present state is sure to have the shape that the
 * page expects. That state is the argument before the last. Next leaves out the last if the action has no name for it.
 */
function resultOf(list: unknown[], { id }: QueuedWrite): unknown {
  const at = Math.max(list.length - 2, 0);
  const state = list[at];
  const isRecord = list.length === 1 && typeof state === 'object' && state !== null;
  if (!list.length || isRecord || isForm(state)) return { holdfast: { queued: id } };
  // With `$T`, React gives its caller the very value that was sent.
  const isByReference =
    typeof state === 'string' ? /^\$[TQW]/.test(state) : typeof state === 'object' && state;
  if (isByReference) return `$T0:${at}`;
  return typeof state === 'string' && /^\$[^$Dn]/.test(state) ? '$undefined' : state;
}

/** A result with no page's data beside it leaves the page as it is. Next 15 and 16.0 want the empty `f` for that. */
function receipt(request: AdapterRequest, write: QueuedWrite): Response | undefined {
  if (request.navigation) return undefined;
  const root = { a: resultOf(argumentsOf(request) ?? [], write), f: '' };
  return new Response(`0:${JSON.stringify(root)}\n`, { status: 202, headers: { 'Content-Type': FLIGHT } });
}

/** Next's App Router: its server actions, also in a form that is sent before hydration, and its router. */
export const nextAdapter: Adapter = {
  name: 'next',
  claims: (request) =>
    request.method === 'POST' &&
    (request.navigation ? isPlainForm(entriesOf(request)) : request.headers.has('next-action')),
  queues,
  receipt,
  judge: judgeAction,
  router: {
    urls: [{ search: '*_rsc*' }],
    read: readRouter,
    changesPage: (headers) => hasRevalidated(headers) || headers.has('x-action-redirect'),
    mayBeRead: (request) =>
      !!argumentsOf(request)?.every((each) => typeof each !== 'object' || each === null),
  },
};

/**
 * The adapter for Next's App Router, for a composed worker. `createWorker` has it already. Name it before `forms()`.
 *
 * @example
 * composeWorker({ features: [outbox()], routes: [{ match: '/', outbox: true }], use: [next(), forms()] }).listen();
 */
export function next(): Extension {
  return { adapter: nextAdapter, brings: [routers()] };
}
