import type { AdapterAnswer, AdapterRequest } from '../adapter.js';
import { formFields } from '../form-fields.js';
import { pageIn } from './answer-page.js';
import { userNamedIn } from './named-user.js';
import { actionOf, closest, formOf, type Page, type Tag } from './scan.js';

const LOGIN_PATH =
  /\/((?:wp-|user[-_]?)?(?:log|sign)[-_]?(?:in|on)|sessions?\/new|sso|oauth2?\/authorize|special(?::|%3a)userlogin)(?:\.\w+)?\/?$/i;
const LOGIN_QUERY = /[?&](?:(?:action|do|page|view)=log[-_]?in|title=special(?::|%3a)userlogin)(?:&|$)/i;
const RETURN_PARAMETER = /[?&](next|continue|destination|return\w*|redirect\w*|callbackurl)=/i;
const LOGIN_WORDS = /\b(log|sign)[ -]?(in|on)\b/i;

export function isLoginUrl(url: string): boolean {
  const { pathname, search } = new URL(url);
  return LOGIN_PATH.test(pathname) || LOGIN_QUERY.test(search);
}

/** Whether Holdfast's tag in a page names this user. `undefined` if either of them says nothing. */
export function namesUser(page: Page, user: string | undefined): boolean | undefined {
  const named = userNamedIn(page);
  return named === undefined || user === undefined ? undefined : named === user;
}

/** A form in the page's main content that asks for one password and little else, and is not the one that was sent. */
function findLoginForm({ tags }: Page, request: AdapterRequest): Tag | undefined {
  const typeOf = ({ attributes }: Tag): string => attributes.get('type')?.toLowerCase() ?? 'text';
  const isAside = ({ name }: Tag): boolean => /^(nav|header|aside|footer|dialog)$/.test(name);
  const fields = tags.filter((tag) => /^(input|textarea)$/.test(tag.name) && !tag.hidden);
  const [password, ...others] = fields.filter((tag) => typeOf(tag) === 'password' && !closest(tag, isAside));
  const form = password && formOf(password);
  if (!form || others.some((tag) => formOf(tag) === form)) return undefined;
  const typed = fields.filter((tag) => /^(text|email|tel)$/.test(typeOf(tag)) && formOf(tag) === form);
  const wasSent = formFields(request).some(({ name }) => name === password.attributes.get('name'));
  return typed.length > 2 || wasSent ? undefined : form;
}

/** A record may be called "login" too, and its page is then the next one after saving it. */
function isNamedAfterWrite(request: AdapterRequest, { url }: AdapterAnswer): boolean {
  const word = LOGIN_PATH.exec(new URL(url).pathname)?.[1]?.toLowerCase();
  const values = [
    ...new URL(request.url).searchParams.values(),
    ...formFields(request).map(({ value }) => value),
  ];
  return values.some((value) => value.toLowerCase() === word);
}

/**
 * Whether an answer asks the person to sign in. A write is sent again after that, so a wrong `yes` could apply it
 * twice. A password box that may be there for another reason is only a `maybe`.
 */
export function asksForLogin(request: AdapterRequest, answer: AdapterAnswer): 'yes' | 'maybe' | 'no' {
  const page = pageIn(answer);
  const form = findLoginForm(page, request);
  if (answer.redirected && isLoginUrl(answer.url) && (form || !isNamedAfterWrite(request, answer)))
    return 'yes';

  const isSameUser = namesUser(page, request.user);
  if (!form) return isSameUser === false ? 'maybe' : 'no';
  const { pathname, search } = new URL(answer.url);
  const isAboutLogin =
    (answer.redirected && RETURN_PARAMETER.test(search)) ||
    page.tags.some((tag) => /^(title|h1)$/.test(tag.name) && LOGIN_WORDS.test(page.textOf(tag)));
  if (isAboutLogin || isSameUser === false) return 'yes';
  if (isSameUser) return 'no';
  // A login box that is on every page posts to another one.
  return actionOf(form, answer.url)?.pathname === pathname && !page.tags.some(isOtherForm(form))
    ? 'yes'
    : 'maybe';
}

function isOtherForm(form: Tag): (tag: Tag) => boolean {
  return (tag) => tag !== form && tag.name === 'form' && /post/i.test(tag.attributes.get('method') ?? '');
}
