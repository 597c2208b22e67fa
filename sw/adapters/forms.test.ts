import { expect, test } from 'vitest';
import { answerTo, formRequest, jsonRequest, wholePage } from '../../e2e/support/exchanges.js';
import { judge } from '../outbox/rules/judge.js';
import { formsAdapter as forms } from './forms.js';

const FORM = '<form method="post"><input name="name"></form>';
const LOGIN = '<input name="who"><input type="password" name="secret">';

function verdictOn(body, answer = {}, changes = {}) {
  const request = formRequest(changes);
  return judge(request, answerTo(request, wholePage(body), answer), forms);
}

test.each([
  '<ul class="errorlist"><li>Taken</ul>',
  '<div id="error_explanation"><li>Taken</div>',
  '<input class="form-control is-invalid">',
  '<input aria-invalid="true">',
  '<p class="error">Taken</p>',
  '<div class="alert alert-danger">Taken</div>',
])('the form again with %s is refused', (mark) => {
  for (const status of [200, 422]) expect(verdictOn(mark + FORM, { status })).toBe('refused');
});

test.each([
  '<p class="error" hidden>Taken</p>',
  '<div style="display: none"><p class="error">Taken</p></div>',
  '<template><p class="error">Taken</p></template>',
  '<p class="error"> </p>',
  '<a class="btn btn-danger">Delete</a>',
  '<div class="invalid-feedback">Required</div>',
  '<script>"<p class=error>Taken</p>"</script>',
  '<!-- <p class="error">Taken</p> -->',
  '<textarea><p class="error">Taken</p></textarea>',
])('%s is no complaint', (decoy) => {
  expect(verdictOn(decoy + FORM, { at: '/groups/add' })).toBe('applied');
});

test('a page with no redirect is applied only if it says so', () => {
  expect(verdictOn(FORM)).toBe('in-doubt');
  expect(verdictOn('<h1>Down for maintenance</h1>')).toBe('in-doubt');
  expect(verdictOn('<button class="btn-success">Save</button><b class="text-success">Online</b>')).toBe(
    'in-doubt',
  );
  expect(verdictOn(`<p class="alert alert-success">Added</p>${FORM}`)).toBe('applied');
  expect(verdictOn('<h1>Thank you</h1>')).toBe('applied');
});

test('a few words are applied unless they complain, and a page that was cut off is in doubt', () => {
  const request = formRequest();
  const verdicts = ['OK', 'Error: no such table', undefined].map((text) =>
    judge(request, answerTo(request, text), forms),
  );
  expect(verdicts).toEqual(['applied', 'in-doubt', 'in-doubt']);
});

test('a redirect to a page of the origin is applied, whatever that page is about', () => {
  expect(
    verdictOn('<h1>Groups</h1><span class="error">A citation is missing</span>', { at: '/groups/' }),
  ).toBe('applied');
  expect(verdictOn(`<nav><form>${LOGIN}</form></nav>`, { at: '/groups/' })).toBe('applied');
  expect(verdictOn(`<form>${LOGIN}<input type="password"></form>`, { at: '/users/7' })).toBe('applied');
  expect(verdictOn('', { at: '/index.php?title=A' }, { url: '/index.php?title=A&action=submit' })).toBe(
    'applied',
  );
  expect(verdictOn('', { at: '/wiki/Login' }, { body: 'title=Login' })).toBe('applied');
});

test('a redirect that reports a problem, fails or leaves the origin is not applied', () => {
  expect(verdictOn(`<input class="is-invalid">`, { at: '/groups/add' })).toBe('refused');
  expect(verdictOn('<ul class="messagelist"><li class="warning">No such group</ul>', { at: '/' })).toBe(
    'in-doubt',
  );
  expect(verdictOn('', { at: '/groups/?error=taken' })).toBe('in-doubt');
  expect(verdictOn('', { at: '/groups/', status: 500 })).toBe('in-doubt');
  expect(verdictOn('', { at: 'https://portal.test/' })).toBe('in-doubt');
  expect(verdictOn('', { at: '/groups/add/' })).toBe('in-doubt');
});

test.each([
  ['/accounts/login/?next=/groups/add', ''],
  ['/users/sign_in', ''],
  ['/session/new', ''],
  ['/wp-login.php', ''],
  ['/index.php?title=Special:UserLogin', ''],
  ['/konto?next=/groups/add', `<form action="/check">${LOGIN}</form>`],
  ['/konto', `<form>${LOGIN}</form>`],
  ['', `<h1>Please sign in</h1><form action="/check">${LOGIN}</form>`],
])('a login at "%s" means signed out', (at, body) => {
  expect(verdictOn(body, { at })).toBe('signed-out');
});

test('where a login is uncertain, the write is neither deleted nor sent again', () => {
  const tag = (user) => `<script src="/holdfast.js" data-user="${user}"></script>`;
  const box = `<form action="/check">${LOGIN}</form>`;
  expect(verdictOn(box, { at: '/groups/' })).toBe('in-doubt');
  expect(verdictOn('<p class="success">Account made</p>', { at: '/login' })).toBe('in-doubt');
  expect(verdictOn(tag('7') + box, { at: '/groups/' }, { user: '7' })).toBe('applied');
  expect(verdictOn(tag('') + box, { at: '/groups/' }, { user: '7' })).toBe('signed-out');
});

test('a form that asks for a password itself, and comes back, is no login', () => {
  const again = `<h1>Sign in details</h1><p class="error">Too short</p><form>${LOGIN}</form>`;
  expect(verdictOn(again, {}, { body: 'who=ann&secret=x' })).toBe('refused');
});

test('a login or a logout is never queued', () => {
  const queues = (url, body = 'a=1') => forms.queues(formRequest({ url, body }));
  const never = [
    ['/admin/login/'],
    ['/logout'],
    ['/index.php', 'username=ann&password=x&csrf=1&login=Go'],
    ['/session', 'password=x'],
    ['/session', '_method=delete'],
  ];
  expect(never.map((given) => queues(...given))).not.toContain(true);
  expect([queues('/admin/auth/user/add/', 'password1=x'), queues('/sessions')]).toEqual([true, true]);
});

test('a login that a script posts is not queued either, but a form that only includes a password is', () => {
  expect(forms.queues(formRequest({ url: '/login', navigation: false }))).toBe(false);
  expect(forms.queues(formRequest({ body: 'email=a&password=x&role=cook' }))).toBe(true);
});

test('only a navigation is sent to the receipt page', () => {
  const write = { id: 'a', pageUrl: 'https://app.test/saved' };
  expect(forms.receipt(formRequest(), write).status).toBe(303);
  expect(forms.receipt(formRequest({ navigation: false }), write)).toBeUndefined();
  expect(forms.claims(jsonRequest())).toBe(false);
});

test('a redirect back to the form is in doubt if red text in it complains, or if it was cut off', () => {
  const back = { at: '/groups/add' };
  const red = (text) => `<ul class="text-sm text-red-600"><li>${text}</li></ul>`;
  const inForm = (markup) => `<form method="post"><input name="name">${markup}</form>`;
  const complaint = red('The name field is required.');
  expect(verdictOn(inForm(complaint), back)).toBe('in-doubt');
  expect(verdictOn(inForm(complaint), { at: '/groups/' })).toBe('applied');
  expect(verdictOn(inForm(red('* required')) + red('The last build failed'), back)).toBe('applied');
  expect(verdictOn(`<p class="success">Added</p>${inForm(complaint)}`, back)).toBe('applied');

  const request = formRequest();
  const cutOff = (at) => judge(request, answerTo(request, undefined, { at }), forms);
  expect([cutOff('/groups/add'), cutOff('/groups/')]).toEqual(['in-doubt', 'applied']);
});
