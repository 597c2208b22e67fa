import type { Adapter, AdapterAnswer, AdapterRead, AdapterRequest, Verdict } from '../../src/core/adapter.js';
import type { Extension } from '../../src/core/extension.js';
import { isHtml, pageIn } from '../../src/core/html/answer-page.js';
import { changesSession } from '../../src/core/html/changes-session.js';
import { judgeFragment, judgeSentTo } from '../../src/core/html/judge-fragment.js';
import { judgePage, judgeRedirect } from '../../src/core/html/judge-page.js';
import { singleReads } from '../add-ons/single-reads.js';

/** Servers choose between a page and its fragments by these, and few say so in `Vary`. */
const WHERE_TO = ['hx-target', 'hx-request-type'];
const WHO_ASKS = ['hx-trigger', 'hx-trigger-name', 'hx-source', 'hx-prompt'];
/** An event such as `showError`, or a toast of that level, but not `clearErrors`. */
const BAD_NEWS = /"(?!clear|hide|reset)[\w:-]*(error|invalid|fail(ed|ure))s?"/i;

function read({ method, url, headers }: AdapterRequest): AdapterRead | undefined {
  if (method !== 'GET') return undefined;
  const keyOf = (kind: string, names: string[]): string =>
    JSON.stringify(['htmx', kind, ...names.map((name) => headers.get(name))]);
  if (headers.has('hx-history-restore-request'))
    return { key: keyOf('history', []), fromPage: (page) => page };
  if (!headers.has('hx-boosted')) return { key: keyOf('fragment', [...WHERE_TO, ...WHO_ASKS]) };
  // A boosted link may aim at any part of the page, so it is not given a whole one. It opens it as a plain link would.
  return {
    key: keyOf('boosted', WHERE_TO),
    fromPage: () => new Response(null, { headers: { 'HX-Redirect': url } }),
  };
}

/** `HX-Location` is a path, or an object that holds one. */
function destinationOf({ headers }: AdapterAnswer): string | undefined {
  const location = headers.get('hx-redirect') ?? headers.get('hx-location') ?? undefined;
  return location && (/\bpath"?\s*:\s*"([^"]*)"/.exec(location)?.[1]?.replaceAll('\\/', '/') ?? location);
}

/** The events are a list of names, or JSON with their details. */
function triggersBadNews({ headers }: AdapterAnswer): boolean {
  return ['', '-after-swap', '-after-settle'].some((when) => {
    const events = headers.get(`hx-trigger${when}`) ?? '';
    const quoted = events.startsWith('{') ? events : JSON.stringify(events.split(/\s*,\s*/));
    return BAD_NEWS.test(quoted.replace(/"[^"]*":\s*(null|false|""|\[\])/g, ''));
  });
}

function judge(request: AdapterRequest, answer: AdapterAnswer): Verdict | undefined {
  const { status, redirected, text } = answer;
  const destination = destinationOf(answer);
  const sentTo = destination && judgeSentTo(request, answer, destination);
  if (sentTo === 'signed-out') return sentTo;
  if (redirected) return isHtml(answer) ? judgeRedirect(request, answer) : undefined;
  if (status === 400 || status === 422) return 'refused';
  if (status >= 300) return undefined;
  if (triggersBadNews(answer)) return 'in-doubt';
  if (sentTo) return sentTo;
  if (status !== 200 || !isHtml(answer)) return undefined;
  // A fragment may bring a <title>, so only these elements make it a page.
  const page = pageIn(answer);
  const isPage =
    text === undefined ||
    /^\s*<!doctype/i.test(text) ||
    page.tags.some(({ name }) => /^(html|body)$/.test(name));
  return isPage ? judgePage(request, answer) : judgeFragment(request, page);
}

/** htmx 2 and 4. */
export const htmxAdapter: Adapter = {
  name: 'htmx',
  claims: ({ headers }) => headers.has('hx-request') || headers.has('hx-history-restore-request'),
  read,
  queues: (request) => !changesSession(request),
  receipt: (_request, { id }) =>
    new Response(null, {
      status: 202,
      headers: {
        'HX-Reswap': 'none',
        // A boosted form would otherwise put its action in the address bar.
        'HX-Push-Url': 'false',
        'HX-Trigger': JSON.stringify({ 'holdfast:queued': { id } }),
      },
    }),
  judge,
};

/**
 * The adapter for htmx, for a composed worker. `createWorker` has it already. Name it before `forms()`.
 *
 * @example
 * composeWorker({ features: [outbox()], routes: [{ match: '/', outbox: true }], use: [htmx(), forms()] }).listen();
 */
export function htmx(): Extension {
  return { adapter: htmxAdapter, brings: [singleReads()] };
}
