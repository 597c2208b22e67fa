import { isLoginUrl } from '../../../../src/core/html/login-page.js';
import { userNamedIn } from '../../../../src/core/html/named-user.js';
import { scanHtml } from '../../../../src/core/html/scan.js';
import { retryAfterMs } from '../../../../src/core/limits/retry-after.js';
import { isCutShort } from '../../rules/cut-short.js';
import type { Entry } from '../../rules/entry.js';
import { isSameOrigin } from '../../rules/key.js';
import { isPageInstead, whyNotStorable } from '../../rules/storable.js';
import { mayReplace } from '../../stages/adapted.js';
import { isCodeType, isPageType, mediaTypeOf } from '../rules/matching.js';
import type { Downloaded } from './download.js';
import { NotSaved } from './failure.js';
import type { Fetching } from './fetching.js';

const UNSTORABLE: Record<string, string> = {
  'no-store': "It is marked no-store. Set the route's ignoreNoStore, or the tag's data-ignore-no-store.",
  'vary-cookie': "It varies by cookie, and no user is named. Name one, or set the route's ignoreVaryCookie.",
  vary: 'It has Vary: *, so no copy of it can be used.',
  stream: 'It is a stream, which has no end.',
};
/** Besides pages, what the requests that reach a shell ask for. */
const SHELL_TYPE = /^(image|font)\/|^application\/pdf$/;
const NO_PAGE = /\.(json|m?js|css|pdf|png|jpe?g|gif|webp|avif|svg|mp[34]|m4[av]|webm|og[gv]|wav)$/i;

function checkStatus(response: Response, now: number): void {
  const { status, headers } = response;
  if (status === 429) {
    const retryInMs = retryAfterMs(headers, now) ?? 1000;
    const isOurs = headers.has('holdfast-refused');
    const message = `${isOurs ? 'The budget has no room' : 'The server takes no more'} for ${Math.ceil(retryInMs / 1000)} seconds.`;
    throw new NotSaved('rate-limited', message, { retryInMs, status: isOurs ? undefined : status });
  }
  if (headers.has('holdfast-refused')) throw new NotSaved('network', "The route's breaker is open.");
  if (status === 401) throw new NotSaved('login', 'The server wants a login.', { status });
  if (!response.ok) throw new NotSaved('status', `The server answered ${status}.`, { status });
}

/** Throws if an answer's status or headers show that it is not to be saved. `old` is the copy that is saved now. */
export function checkHead(fetching: Fetching, response: Response, old: Entry | undefined, now: number): void {
  const { context, target, kind } = fetching;
  const { request, user } = context;
  checkStatus(response, now);
  if (response.redirected && isLoginUrl(response.url))
    throw new NotSaved('login', `The server redirects to its login, ${response.url}.`);

  const type = mediaTypeOf(response.headers);
  const wantsNoPage = kind !== 'listed' || NO_PAGE.test(new URL(request.url).pathname);
  if (isPageInstead(request, response, old) || (wantsNoPage && isPageType(type))) {
    // Many hosts answer for a file that they lack with their home page.
    const details = kind === 'listed' ? {} : { status: 404 };
    throw new NotSaved('not-storable', 'The server answered with a page in its place.', details);
  }
  if (isPageType(type) && response.redirected && !isSameOrigin(response.url, request.url))
    throw new NotSaved('login', `The server redirects to a page of another site, ${response.url}.`);
  if (
    kind === 'listed' &&
    target.by === 'shell' &&
    !isPageType(type) &&
    !isCodeType(type) &&
    !SHELL_TYPE.test(type)
  )
    throw new NotSaved(
      'no-route',
      `It is ${type || 'of no type'}, and no route would serve it. Add it to data-cache.`,
    );

  // A page cannot run without its code, which is nobody's secret.
  const isCode = kind !== 'listed' && isCodeType(type);
  const keepsNoStore = (target.keepsNoStore && user !== undefined) || !!context.storesNoStore;
  const rules = {
    ...target.rules,
    strategy: 'network-first' as const,
    ignoreNoStore: target.rules.ignoreNoStore || keepsNoStore || isCode,
    ignoreVaryCookie: target.rules.ignoreVaryCookie || isCode,
  };
  const why = whyNotStorable(request, response, rules, user);
  if (why) throw new NotSaved('not-storable', UNSTORABLE[why] ?? `Its status is ${response.status}.`);
}

/** The same for what only its body shows. */
export function checkBody(
  fetching: Fetching,
  response: Response,
  body: Downloaded,
  sameOrigin: boolean,
): void {
  const { context, hooks } = fetching;
  const { headers } = response;
  const whole = body.index ? undefined : body.last;
  const length = sameOrigin && !headers.has('content-encoding') ? Number(headers.get('content-length')) : 0;
  // As a TypeError, this is tried again like any other break of the connection.
  if (body.size < length || (whole && isCutShort(whole, headers, sameOrigin)))
    throw new TypeError('The answer was cut short.');
  if (!whole) return;

  if (isPageType(mediaTypeOf(headers))) {
    const named = userNamedIn(scanHtml(new TextDecoder().decode(whole)));
    if (named !== undefined && named !== (context.user ?? ''))
      throw new NotSaved('login', 'The page was made for someone who is not signed in.');
  }
  const isRefused = hooks.some((hook) => hook?.accepts?.(context.request, whole) === false);
  if (isRefused || !mayReplace(context, response, whole))
    throw new NotSaved('not-storable', "The route's adapter or extension takes the answer for an error.");
}
