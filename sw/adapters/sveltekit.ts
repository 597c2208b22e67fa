import type { Adapter, AdapterAnswer, AdapterRequest, Verdict } from '../../src/core/adapter.js';
import type { Extension } from '../../src/core/extension.js';
import { formEncoding } from '../../src/core/form-fields.js';
import { isHtml } from '../../src/core/html/answer-page.js';
import { changesSession } from '../../src/core/html/changes-session.js';
import { judgeRedirect } from '../../src/core/html/judge-page.js';
import { readRemoteCall } from '../../src/core/sveltekit-formats.js';
import { routers } from '../add-ons/routers.js';
import { jsonReceipt, changesSession as namesSessionChange } from './rpc.js';
import { sveltekitRouter } from './sveltekit-router.js';
import { judgeSvelteKit } from './sveltekit-verdict.js';

/** A success without data, as from an action that returns nothing, so no template meets a shape that it does not know. */
const ACTION_RECEIPT = JSON.stringify({ type: 'success', status: 202 });
/** `r` says that the server has refreshed what it had to, so the page does not ask for its queries again. */
const REMOTE_RECEIPT = JSON.stringify({ type: 'result', data: '[{"r":1},true]' });

const ACTION_QUERY = /[?&](\/|%2F)([\w$-]+=?(&|#|$)|remote=)/;

const isRemote = ({ headers }: AdapterRequest): boolean => headers.has('x-sveltekit-pathname');

/** `?/add` names an action, and `?/remote=hash/add` a remote form. */
function actionName({ url }: AdapterRequest): string | undefined {
  const [name, value] = [...new URL(url).searchParams].find(([key]) => key.startsWith('/')) ?? [];
  return value || name;
}

function claims(request: AdapterRequest): boolean {
  if (request.method !== 'POST') return false;
  if (isRemote(request) || request.headers.has('x-sveltekit-action')) return true;
  // CodeIgniter has its routes in such a query.
  return !!formEncoding(request) && ACTION_QUERY.test(request.url) && !request.url.includes('.php?');
}

function queuesRemote(request: AdapterRequest): boolean {
  const call = readRemoteCall(request.headers.get('content-type'), request.body);
  // A batch of queries is a POST too. What cannot be read might be one, or a login.
  if (!call || call.onlyValidates || namesSessionChange(new URL(request.url).pathname)) return false;
  return !changesSession({
    ...request,
    headers: new Headers({ 'content-type': 'application/json' }),
    body: new TextEncoder().encode(JSON.stringify(call.input)).buffer,
  });
}

function queues(request: AdapterRequest): boolean {
  if (isRemote(request)) return queuesRemote(request);
  return !namesSessionChange(actionName(request) ?? '') && !changesSession(request);
}

function judge(request: AdapterRequest, answer: AdapterAnswer): Verdict | undefined {
  const { status, redirected } = answer;
  // SvelteKit tells a script of a redirect in the body, so a real one came from something in front of it.
  if (redirected) return request.navigation && isHtml(answer) ? judgeRedirect(request, answer) : 'in-doubt';
  if (status < 300) return judgeSvelteKit(request, answer) ?? 'in-doubt';
  return status === 400 || status === 422 ? 'refused' : undefined;
}

/** SvelteKit 2: form actions, remote functions, and the data that its router asks for. */
export const sveltekitAdapter: Adapter = {
  name: 'sveltekit',
  claims,
  queues,
  receipt: (request) =>
    request.navigation ? undefined : jsonReceipt(isRemote(request) ? REMOTE_RECEIPT : ACTION_RECEIPT),
  judge,
  router: sveltekitRouter,
};

/**
 * The adapter for SvelteKit, for a composed worker. `createWorker` has it already. Name it before `forms()`.
 *
 * @example
 * composeWorker({ features: [outbox()], routes: [{ match: '/', outbox: true }], use: [sveltekit(), forms()] }).listen();
 */
export function sveltekit(): Extension {
  return { adapter: sveltekitAdapter, brings: [routers()] };
}
