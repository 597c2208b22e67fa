import type { Adapter, AdapterAnswer, AdapterRequest, Verdict } from '../../src/core/adapter.js';
import type { Extension } from '../../src/core/extension.js';
import { formEncoding, formFields } from '../../src/core/form-fields.js';
import { isHtml, isWholePage, pageIn } from '../../src/core/html/answer-page.js';
import { isLoginUrl } from '../../src/core/html/login-page.js';
import { noticesIn } from '../../src/core/html/notices.js';

const LOGOUT_PATH = /\/(log|sign)[-_]?(out|off)(\.\w+)?\/?$/i;
const PASSWORD_FIELD = /(pass(word|wd)?|pwd)\]?$/i;
const USER_FIELD = /(user(name)?|login|log|e-?mail)\]?$/i;
/** What else a login form sends: its token, its buttons and where to go next. */
const SIDE_FIELD = /token|csrf|nonce|remember|next|return|redirect|submit|commit|action|login/i;
const THANKS = /^(thanks|thank you|saved|success)\b/i;
const COMPLAINT = /\b(error|invalid|failed|denied|required|already|cannot|must)\b/i;

/** Whether a form holds a user's name, one password, and nothing else that a person typed. */
function hasOnlyCredentials(request: AdapterRequest): boolean {
  const names = formFields(request).map(({ name }) => name);
  const others = names.filter((name) => !PASSWORD_FIELD.test(name));
  return (
    names.length - others.length === 1 &&
    others.some((name) => USER_FIELD.test(name)) &&
    others.every((name) => USER_FIELD.test(name) || SIDE_FIELD.test(name))
  );
}

/** Replayed later, a login or logout would change who is signed in behind the person's back. */
function changesSession(request: AdapterRequest): boolean {
  const { pathname } = new URL(request.url);
  if (isLoginUrl(request.url) || LOGOUT_PATH.test(pathname) || hasOnlyCredentials(request)) return true;
  // Rails has a session as a resource, which is created with a password, and deleted.
  return (
    /\/sessions?\/?$/.test(pathname) &&
    formFields(request).some(
      ({ name, value }) => /password/i.test(name) || `${name}=${value}` === '_method=delete',
    )
  );
}

/** Most sites redirect only once they have saved. Laravel also sends a refused form back to its page that way. */
function judgeRedirect(request: AdapterRequest, answer: AdapterAnswer): Verdict {
  const { origin, search } = new URL(answer.url);
  if (origin !== new URL(request.url).origin || answer.status >= 400) return 'in-doubt';
  const { invalid, error, flashedProblem, success } = noticesIn(pageIn(answer));
  const isBack = answer.url === request.page || answer.url === request.url;
  if (isBack && invalid) return 'refused';
  const complains = flashedProblem || (isBack && error) || /[?&]errors?=(?!(0|false)?(&|$))/.test(search);
  return complains && !success ? 'in-doubt' : 'applied';
}

/** With no redirect, the answer is usually the form again, with what is wrong with it. */
function judgePage({ navigation }: AdapterRequest, answer: AdapterAnswer): Verdict | undefined {
  const page = pageIn(answer);
  const { invalid, error, success } = noticesIn(page);
  const hasForm = page.tags.some(({ name }) => name === 'form');
  if (invalid || (error && hasForm && !success)) return 'refused';
  if (answer.status !== 200 || (!navigation && !isWholePage(answer))) return undefined;
  if (error) return 'in-doubt';
  const thanks = page.tags.some((tag) => tag.name === 'h1' && THANKS.test(page.textOf(tag)));
  if (success || (thanks && !hasForm)) return 'applied';
  return hasForm || isWholePage(answer) || COMPLAINT.test(page.textOf()) ? 'in-doubt' : 'applied';
}

/** Plain HTML forms, whether the browser sends them or a script does. */
export const formsAdapter: Adapter = {
  name: 'forms',
  claims: (request) => request.method === 'POST' && (request.navigation || !!formEncoding(request)),
  queues: (request) => !changesSession(request),
  // After a 303 the browser's history holds a GET, so Reload and Back repeat nothing.
  receipt: ({ navigation }, { pageUrl }) => (navigation ? Response.redirect(pageUrl, 303) : undefined),
  judge(request, answer) {
    if (!request.navigation && !isHtml(answer)) return undefined;
    if (answer.redirected) return judgeRedirect(request, answer);
    return isHtml(answer) && [200, 400, 422].includes(answer.status) ? judgePage(request, answer) : undefined;
  },
};

/**
 * The adapter for plain HTML forms, for a composed worker. `createWorker` has it already.
 *
 * @example
 * composeWorker({ features: [outbox()], routes: [{ match: '/notes/', outbox: true }], use: [forms()] }).listen();
 */
export function forms(): Extension {
  return { adapter: formsAdapter };
}
