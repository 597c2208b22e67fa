/* Requests and answers as adapters see them, for tests. */

const ORIGIN = 'https://app.test';

export function formRequest(changes = {}) {
  const { url = '/groups/add', page = '/groups/add', body = 'name=Cooks', type, ...rest } = changes;
  return {
    method: 'POST',
    url: new URL(url, ORIGIN).href,
    page: new URL(page, ORIGIN).href,
    headers: new Headers({ 'content-type': type ?? 'application/x-www-form-urlencoded' }),
    body: new TextEncoder().encode(body).buffer,
    navigation: true,
    user: undefined,
    ...rest,
  };
}

export const jsonRequest = (changes = {}) =>
  formRequest({ url: '/api/notes', body: '{}', type: 'application/json', navigation: false, ...changes });

/** A form's request as a script sends it, with these headers. */
export function scriptRequest(headers, changes = {}) {
  const request = formRequest({ navigation: false, ...changes });
  return { ...request, headers: new Headers({ ...Object.fromEntries(request.headers), ...headers }) };
}

/** `at` is where a redirect ended. */
export function answerTo(request, text, { at = '', status = 200, type = 'text/html', headers = {} } = {}) {
  const url = new URL(at, request.url).href;
  return { status, text, url, redirected: !!at, headers: new Headers({ 'content-type': type, ...headers }) };
}

export const wholePage = (body) =>
  `<!doctype html><html><head><title>Site</title></head><body>${body}</body></html>`;
