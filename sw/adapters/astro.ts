import type { Adapter, AdapterAnswer, AdapterRequest, Verdict } from '../../src/core/adapter.js';
import { judgeReturned } from '../../src/core/complaint.js';
import { readDevalue } from '../../src/core/devalue.js';
import type { Extension } from '../../src/core/extension.js';
import { formEncoding } from '../../src/core/form-fields.js';
import { isHtml, pageIn } from '../../src/core/html/answer-page.js';
import { changesSession } from '../../src/core/html/changes-session.js';
import { judgeRedirect } from '../../src/core/html/judge-page.js';
import { noticesIn } from '../../src/core/html/notices.js';
import { singleReads } from '../add-ons/single-reads.js';
import { changesSession as namesSessionChange, textOf } from './rpc.js';

const RESULT_TYPE = 'application/json+devalue';
const ASTRO_MARKUP = /\/_astro\/|<astro-island|data-astro-|content="Astro v/;
/** Every action is a POST, so only its name can say that it just reads. `getOrCreateTag` does not. */
const NAMED_AS_READ = /(^|\.)(get|find|search|fetch)(?!Or[A-Z]|And[A-Z])([A-Z_][^.]*)?$/;

/** A server island is fetched by POST when its properties do not fit in a URL. */
const isIsland = ({ url }: AdapterRequest): boolean => new URL(url).pathname.includes('/_server-islands/');

/** The name of the action that a script calls. */
function calledAction({ url, headers }: AdapterRequest): string | undefined {
  if (headers.get('accept') !== 'application/json') return undefined;
  return /\/_actions\/([^/]+)\/?$/.exec(new URL(url).pathname)?.[1];
}

/** The name of the action that a form is sent to. Other software has an `_action` too, among more parameters. */
function formAction(request: AdapterRequest): string | undefined {
  return formEncoding(request) && /^\?_action=([^&]+)$/.exec(new URL(request.url).search)?.[1];
}

const actionName = (request: AdapterRequest): string | undefined =>
  calledAction(request) ?? formAction(request);

function queues(request: AdapterRequest): boolean {
  if (isIsland(request) || NAMED_AS_READ.test(calledAction(request) ?? '')) return false;
  return !namesSessionChange(actionName(request) ?? '') && !changesSession(request);
}

function judgeCall({ status, headers, text = '' }: AdapterAnswer): Verdict {
  if (status === 204) return 'applied';
  try {
    return headers.get('content-type')?.startsWith(RESULT_TYPE)
      ? judgeReturned(readDevalue(text))
      : 'in-doubt';
  } catch {
    return 'in-doubt';
  }
}

/** Astro runs the action and then renders the page, with the status of the action's error if there was one. */
function judgeForm(answer: AdapterAnswer): Verdict {
  const { status, headers, text } = answer;
  // Astro names no charset. A page with a date is a file, for which no action has run.
  const isAstros = headers.get('content-type') === 'text/html' || ASTRO_MARKUP.test(text ?? '');
  if (status !== 200 || !text || !isAstros || headers.has('last-modified')) return 'in-doubt';
  // An action may also return its complaint as data, which only the page shows.
  const { invalid, error } = noticesIn(pageIn(answer));
  return invalid ? 'refused' : error ? 'in-doubt' : 'applied';
}

function judge(request: AdapterRequest, answer: AdapterAnswer): Verdict | undefined {
  const { status, redirected } = answer;
  const isCall = calledAction(request);
  if (redirected) return !isCall && isHtml(answer) ? judgeRedirect(request, answer) : 'in-doubt';
  if (status < 300) return isCall ? judgeCall(answer) : judgeForm(answer);
  return status === 400 || status === 422 ? 'refused' : undefined;
}

/** Astro 5: actions, by form and by call, and server islands. */
export const astroAdapter: Adapter = {
  name: 'astro',
  claims: (request) => request.method === 'POST' && (isIsland(request) || !!actionName(request)),
  read: (request) => (isIsland(request) ? { key: textOf(request) } : undefined),
  queues,
  // This is devalue for `undefined`, so the caller gets neither data nor an error.
  receipt: (request) =>
    calledAction(request)
      ? new Response('-1', { status: 202, headers: { 'Content-Type': RESULT_TYPE } })
      : undefined,
  judge,
};

/**
 * The adapter for Astro, for a composed worker. `createWorker` has it already. Name it before `forms()`.
 *
 * @example
 * composeWorker({ features: [outbox()], routes: [{ match: '/', outbox: true }], use: [astro(), forms()] }).listen();
 */
export function astro(): Extension {
  return { adapter: astroAdapter, brings: [singleReads()] };
}
