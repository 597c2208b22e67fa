import { dropInPage, expect, test } from '../harness/index.js';
import { form, load, queueForm } from './form-kit.js';
import { fates, flush, list, QUICK, queue, scriptApi, writesAt } from './kit.js';

const OLD = 'old+/=';
const NEW = 'new+/=token';
const hidden = (name, value) => `<input type="hidden" name="${name}" value="${value}">`;
const meta = (token) => `<meta name="csrf-token" content="${token}">`;

/** Where each framework shows its token, and where a request carries it. */
const FRAMEWORKS = {
  Django: { field: 'csrfmiddlewaretoken', header: 'x-csrftoken', cookie: 'csrftoken' },
  'Django with no readable cookie': {
    field: 'csrfmiddlewaretoken',
    header: 'x-csrftoken',
    markup: (token) => form('/api/notes', hidden('csrfmiddlewaretoken', token)),
  },
  Rails: { field: 'authenticity_token', header: 'x-csrf-token', markup: meta },
  Laravel: { field: '_token', header: 'x-xsrf-token', cookie: 'XSRF-TOKEN', markup: meta },
};

function serveTokens(site, { cookie, markup }, route: object = { match: '/api/', outbox: true }) {
  const session = { token: OLD };
  site.app.get('/new', (_, response) => {
    if (cookie) response.cookie(cookie, session.token);
    const tag = dropInPage({ config: { routes: [route] } });
    response.send(tag + (markup?.(session.token) ?? ''));
  });
  return session;
}

for (const [name, framework] of Object.entries(FRAMEWORKS)) {
  test(`${name}: a replay carries the current token, in a field of either encoding or in a header`, async ({
    site,
    open,
    context,
  }) => {
    const { field, header, cookie } = framework;
    const session = serveTokens(site, framework);
    scriptApi(site);
    const [page, watcher] = [await open('/new'), await open('/new')];
    site.cut();
    await queueForm(page, form('/api/notes', hidden(field, OLD) + hidden('quote', OLD)));
    await watcher.evaluate(
      async ([field, token]) => {
        const body = new FormData();
        body.set('photo', new File([Uint8Array.of(0, 255, 13, 10, 128)], 'a.bin'));
        body.set(field, token);
        await fetch('/api/notes', { method: 'POST', body });
      },
      [field, OLD],
    );
    await queue(watcher, '/api/notes', '{}', { headers: { [header]: OLD } });
    session.token = NEW;
    if (cookie) await context.addCookies([{ name: cookie, value: encodeURIComponent(NEW), url: site.url }]);
    await flush(watcher);
    site.restore();
    await expect.poll(() => list(watcher)).toEqual([]);

    const [plain, multipart, json] = writesAt(site);
    expect(`${plain.body}`).toBe(`${new URLSearchParams({ [field]: NEW, quote: OLD, text: 'milk' })}`);
    const parts = await new Response(multipart.body, { headers: multipart.headers }).formData();
    const photo = new Uint8Array(await (parts.get('photo') as File).arrayBuffer());
    expect([parts.get(field), ...photo]).toEqual([NEW, 0, 255, 13, 10, 128]);
    expect([json.headers[header], plain.headers[header]]).toEqual([NEW, undefined]);
  });
}

test('the current token goes to no other origin, not even by a 307', async ({
  site,
  otherSite,
  page,
  open,
}) => {
  const outbox = { ...QUICK, maxFailures: 2 };
  const session = serveTokens(site, FRAMEWORKS.Rails, { match: ['/api/', `${otherSite.url}/api/`], outbox });
  otherSite.app.use((_, response) =>
    response
      .set({ 'Access-Control-Allow-Origin': '*', 'Access-Control-Allow-Headers': '*' })
      .status(201)
      .end(),
  );
  scriptApi(site).otherwise = (_, response) => response.redirect(307, `${otherSite.url}/moved`);
  await load(page, `${site.url}/new`);
  const watcher = await open('/new');
  const init = { headers: { 'X-CSRF-Token': OLD } };
  site.cut();
  otherSite.cut();
  await queueForm(page, form('/api/form', hidden('authenticity_token', OLD)));
  await queue(watcher, '/api/script', '{}', init);
  await queue(watcher, `${otherSite.url}/api/theirs`, '{}', init);
  session.token = NEW;
  site.restore();
  otherSite.restore();
  await expect.poll(() => fates(watcher)).toEqual(['failed: unconfirmed', 'failed: network']);

  expect(writesAt(site).at(-1).headers['x-csrf-token']).toBe(NEW);
  expect(writesAt(otherSite, '/').map(({ url, headers }) => [url, headers['x-csrf-token']])).toEqual([
    ['/api/theirs', OLD],
  ]);
});
