import type { Adapter, AdapterAnswer, AdapterRead, AdapterRequest, Verdict } from '../../src/core/adapter.js';
import type { Extension } from '../../src/core/extension.js';
import {
  isHtml,
  isTurboStream,
  isWholePage,
  pageIn,
  withoutTemplates,
} from '../../src/core/html/answer-page.js';
import { changesSession } from '../../src/core/html/changes-session.js';
import { judgeFragment, judgeSentTo } from '../../src/core/html/judge-fragment.js';
import { judgePage, judgeRedirect } from '../../src/core/html/judge-page.js';
import { closest, type Page, type Tag } from '../../src/core/html/scan.js';
import { singleReads } from '../add-ons/single-reads.js';

const DRIVE_ACCEPT = 'text/html, application/xhtml+xml';

/** Every write of Turbo's does, and a link with `data-turbo-stream`. */
const takesStream = ({ headers }: AdapterRequest): boolean => isTurboStream(headers.get('accept'));

function claims(request: AdapterRequest): boolean {
  const { method, headers } = request;
  if (takesStream(request)) return true;
  // An app may also send its own requests through `Turbo.fetch`, which adds the id.
  const isDrive = headers.has('x-turbo-request-id') && headers.get('accept') === DRIVE_ACCEPT;
  return method === 'GET' && (isDrive || headers.has('turbo-frame'));
}

/** Drive asks for the page itself, so it shares a navigation's copy. Frames, streams and scripts have their own. */
function read(request: AdapterRequest): AdapterRead | undefined {
  const { method, headers } = request;
  if (method !== 'GET') return undefined;
  const ignoreHeaders = ['x-turbo-request-id', 'x-sec-purpose'];
  const part = [headers.get('turbo-frame'), takesStream(request), headers.has('x-requested-with')];
  return part.some(Boolean)
    ? { ignoreHeaders, key: JSON.stringify(['turbo', ...part]) }
    : { ignoreHeaders, fromPage: (page) => page };
}

/** A server may turn a prefetch down, which says nothing of the page. */
function replaces(request: AdapterRequest, answer: AdapterAnswer): boolean {
  if (request.headers.has('x-sec-purpose') && answer.status !== 200) return false;
  const isPart =
    isTurboStream(answer.headers.get('content-type')) || (isHtml(answer) && !isWholePage(answer));
  return !(isPart && answer.status === 200 && read(request)?.fromPage);
}

/** A stream as the HTML that it would show. */
function streamAsHtml(answer: AdapterAnswer): AdapterAnswer {
  const headers = new Headers({ 'content-type': 'text/html' });
  return { ...answer, headers, text: answer.text && withoutTemplates(answer.text) };
}

/** Turbo has no action that redirects, so apps add one. */
function destinationIn({ tags }: Page): string | undefined {
  const redirects = ({ name, attributes }: Tag): boolean =>
    name === 'turbo-stream' && /redirect|visit/.test(attributes.get('action') ?? '');
  const attributes = tags.find(redirects)?.attributes;
  return attributes?.get('url') ?? attributes?.get('location') ?? attributes?.get('target');
}

/** The one part of a page that Turbo would show, if the page has it. */
function frameIn({ tags, textOf }: Page, id: string | null): Page | undefined {
  const frame = tags.find(({ name, attributes }) => name === 'turbo-frame' && attributes.get('id') === id);
  if (!frame) return undefined;
  const inside = tags.filter((tag) => closest(tag, (each) => each === frame));
  return { tags: inside, children: frame.children, textOf: (tag = frame) => textOf(tag) };
}

function judge(request: AdapterRequest, given: AdapterAnswer): Verdict | undefined {
  const isStream = isTurboStream(given.headers.get('content-type'));
  const answer = isStream ? streamAsHtml(given) : given;
  const { status, redirected, text } = answer;
  if (redirected) return isHtml(answer) ? judgeRedirect(request, answer) : undefined;
  if (status === 400 || status === 422) return 'refused';
  if (status !== 200 || !isHtml(answer)) return undefined;
  if (text === undefined) return 'in-doubt';
  const page = pageIn(answer);
  const destination = isStream && destinationIn(page);
  if (destination) return judgeSentTo(request, answer, destination);
  const fragment = isStream ? page : frameIn(page, request.headers.get('turbo-frame'));
  if (fragment) return judgeFragment(request, fragment);
  return isWholePage(answer) ? judgePage(request, answer) : judgeFragment(request, page);
}

/** Turbo 8: Drive, frames and streams. */
export const turboAdapter: Adapter = {
  name: 'turbo',
  claims,
  read,
  replaces,
  queues: (request) => !changesSession(request),
  // A stream with no action is the one answer that changes nothing, for Drive and frames alike.
  receipt: () => new Response('', { status: 202, headers: { 'Content-Type': 'text/vnd.turbo-stream.html' } }),
  judge,
};

/**
 * The adapter for Turbo, for a composed worker. `createWorker` has it already. Name it before `forms()`.
 *
 * @example
 * composeWorker({ features: [outbox()], routes: [{ match: '/', outbox: true }], use: [turbo(), forms()] }).listen();
 */
export function turbo(): Extension {
  return { adapter: turboAdapter, brings: [singleReads()] };
}
