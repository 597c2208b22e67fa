import type { Adapter, AdapterAnswer, AdapterRequest, Verdict } from '../../src/core/adapter.js';
import { judgeReturned } from '../../src/core/complaint.js';
import type { Extension } from '../../src/core/extension.js';
import { changesSession } from '../../src/core/html/changes-session.js';
import { judgeSentTo } from '../../src/core/html/judge-fragment.js';
import type { RouterRead, RouterSituation } from '../../src/core/router-protocol.js';
import { isSingleFetch, readSingleFetch } from '../../src/core/single-fetch.js';
import { routers } from '../add-ons/routers.js';
import { isDataRequest, manifestVersionOf, pageOf } from './react-router-request.js';

/** `{ data: undefined }`, which is what every component already shows before its first action. */
const NO_RESULT = '[{"_1":-7},"data"]\n';
/** After a status of 400 or more the router does not run its loaders again, which offline would fail. */
const TOO_EARLY = 425;
/** After these the router repeats the action at the new address, so it has not been carried out. */
const KEEPS_METHOD = [307, 308];

const asPageRequest = (request: AdapterRequest): AdapterRequest => ({ ...request, url: pageOf(request) });

/** The build's own file lists every route, and the router takes more of them than it asked for. */
function routesIn({ file = '' }: RouterSituation): Response | undefined {
  const json = /^window\.__reactRouterManifest=(.*);\s*$/s.exec(file)?.[1];
  return json ? new Response(JSON.stringify(JSON.parse(json).routes)) : undefined;
}

function loadAsWhole(page: string): Response {
  const headers = { 'X-Remix-Redirect': page, 'X-Remix-Reload-Document': 'true' };
  return new Response(null, { status: 204, headers });
}

function read(request: AdapterRequest): RouterRead | undefined {
  const version = manifestVersionOf(request);
  if (version) return { file: `/manifest-${version}.js`, offline: routesIn };
  if (!isDataRequest(request)) return undefined;
  const page = pageOf(request);
  // A fetcher always names its route, and must not take the tab to that route's address.
  const mayBeFetcher = new URL(request.url).searchParams.has('_routes');
  return {
    page,
    unsure: true,
    isPrefetch: ['purpose', 'sec-purpose'].some((name) => request.headers.has(name)),
    // No answer means "as before": the router shows an error for each loader that has no result.
    offline: ({ isShown }) => (isShown ? 'wait' : mayBeFetcher ? undefined : loadAsWhole(page)),
  };
}

function judgeRedirect(
  request: AdapterRequest,
  answer: AdapterAnswer,
  to: unknown,
  status: unknown,
): Verdict {
  if (typeof to !== 'string') return 'in-doubt';
  const verdict = judgeSentTo(asPageRequest(request), answer, to);
  return verdict === 'applied' && KEEPS_METHOD.includes(Number(status)) ? 'in-doubt' : verdict;
}

function judge(request: AdapterRequest, answer: AdapterAnswer): Verdict | undefined {
  const { status, headers, text = '' } = answer;
  // This is how a server's own middleware redirects, in front of React Router.
  if (status === 204 && headers.has('x-remix-redirect'))
    return judgeRedirect(request, answer, headers.get('x-remix-redirect'), headers.get('x-remix-status'));
  if (status >= 300) return isSingleFetch(answer) && [400, 422].includes(status) ? 'refused' : undefined;
  if (!isSingleFetch(answer)) return 'in-doubt';
  if (status === 204 || status === 205) return 'applied';

  const result = readSingleFetch(text) ?? {};
  if ('redirect' in result) return judgeRedirect(request, answer, result.redirect, result.status);
  if ('error' in result) return 'refused';
  // A loader's answer, which a redirect in front of the app may lead to, has its routes' ids for keys.
  return Object.keys(result).join() === 'data' ? judgeReturned(result.data) : 'in-doubt';
}

/** React Router 7 in framework mode. */
export const reactRouterAdapter: Adapter = {
  name: 'react-router',
  claims: isDataRequest,
  router: { urls: [{ pathname: '*.data' }, { pathname: '*/__manifest' }], read },
  // The data of a prerendered page is a plain file, without the server's header.
  replaces: (_request, answer) => !isSingleFetch(answer) && !answer.text?.startsWith('[{"_1":'),
  queues: (request) => !changesSession(asPageRequest(request)),
  receipt: () =>
    new Response(NO_RESULT, {
      status: TOO_EARLY,
      headers: { 'Content-Type': 'text/x-script', 'X-Remix-Response': 'yes' },
    }),
  judge,
};

/**
 * The adapter for React Router in framework mode, for a composed worker. `createWorker` has it already. Name it
 * before `forms()`.
 *
 * @example
 * composeWorker({ features: [outbox()], routes: [{ match: '/', outbox: true }], use: [reactRouter(), forms()] }).listen();
 */
export function reactRouter(): Extension {
  return { adapter: reactRouterAdapter, brings: [routers()] };
}
