import { readFileSync } from 'node:fs';
import { expect, root, type Site } from '../harness/index.js';
import { test } from './fixtures.js';

type Headers = Record<string, string>;

interface Case {
  /** What the page's head holds. */
  head?: string;
  headers?: Headers;
  /** The page's path, and the script's. */
  path?: string;
  script?: string;
  scriptHeaders?: Headers;
  scriptStatus?: number;
}

const tag = (more = '', src = '/app/holdfast.js') => `<script src="${src}" data-shell ${more}></script>`;
const csp = (policy: string) => ({ 'Content-Security-Policy': policy });
const meta = (policy: string) => `<meta http-equiv="content-security-policy" content="${policy}">`;
const TRUSTED_TYPES = "require-trusted-types-for 'script'; trusted-types";

function serve(site: Site, { head = tag(), path = '/app/', script = '/app/holdfast.js', ...rest }: Case) {
  site.app.get(script, (_request, response) =>
    response
      .status(rest.scriptStatus ?? 200)
      .set({ 'Content-Type': 'text/javascript', ...rest.scriptHeaders })
      .send(readFileSync(`${root}/dist/holdfast.js`)),
  );
  site.app.get(path, (_request, response) =>
    response.set(rest.headers ?? {}).send(`<!doctype html><title>Here</title>${head}`),
  );
  return site.url + path;
}

/** Each site, with the error that it should get. The browser is then asked whether that verdict is right. */
const SITES: [string, Case, string?][] = [
  ['the plain tag', {}],
  ['a tag in a comment', { head: `<!-- ${tag()} -->` }, 'no script tag'],
  ['a module', { head: tag('type=module') }, 'type="module"'],
  ['a misspelt attribute', { head: tag('data-cach="/api/"') }, 'Use data-cache'],
  ['a relative tag under <base>', { path: '/app/a/b', head: `<base href="/app/">${tag('', 'holdfast.js')}` }],
  ['a missing script', { scriptStatus: 404 }, 'answers 404'],
  [
    'a script that redirects',
    { scriptStatus: 302, scriptHeaders: { Location: '/holdfast.js' } },
    'redirects',
  ],
  ['a script of the wrong type', { scriptHeaders: { 'Content-Type': 'text/plain' } }, 'as text/plain'],
  ['a page outside the scope', { path: '/app' }, 'data-scope="/app"'],
  ['a wider scope', { head: tag('data-scope="/"') }, 'Service-Worker-Allowed: /'],
  [
    'an allowed wider scope',
    { head: tag('data-scope="/"'), scriptHeaders: { 'Service-Worker-Allowed': '/' } },
  ],
  ['a strict policy', { headers: csp("default-src 'none'; script-src 'self'") }],
  ['a second policy', { headers: csp("script-src 'self', script-src https:") }, 'script-src'],
  ['no workers', { head: tag() + meta("worker-src 'none'") }, "Add 'self' to worker-src"],
  ['child-src', { headers: csp("child-src blob:; script-src 'self'") }, "Add worker-src 'self'"],
  ['a nonce alone', { head: tag('nonce=abc'), headers: csp("script-src 'nonce-abc'") }, "worker-src 'self'"],
  ['strict-dynamic', { head: tag('nonce=abc'), headers: csp("script-src 'nonce-abc' 'strict-dynamic'") }],
  ['strict-dynamic and no nonce', { headers: csp("script-src 'self' 'nonce-a' 'strict-dynamic'") }, 'nonce'],
  ['a sandbox', { headers: csp('sandbox allow-scripts') }, 'allow-same-origin'],
  ['Trusted Types', { headers: csp(`${TRUSTED_TYPES} app`) }, 'Add holdfast to trusted-types'],
  ['Trusted Types that name us', { headers: csp(`${TRUSTED_TYPES} app holdfast`) }],
  ['a worker that may not fetch', { scriptHeaders: csp("default-src 'none'") }, 'connect-src'],
  ['no-store', { headers: { 'Cache-Control': 'private, no-store' } }, 'data-ignore-no-store'],
  [
    'no-store that is ignored',
    { head: tag('data-ignore-no-store data-user=7'), headers: { 'Cache-Control': 'no-store' } },
  ],
];

for (const [name, setUp, error] of SITES) {
  test(`doctor and the browser agree on ${name}`, async ({ site, page, holdfast }) => {
    const url = serve(site, setUp);

    const { status, stdout } = await holdfast('doctor', url);

    expect(stdout).toContain(error ?? 'Found nothing wrong.');
    expect(status).toBe(error ? 1 : 0);

    /** The second load is the first that goes through the worker. */
    async function isKept() {
      await page.goto(url);
      if (!(await page.evaluate('globalThis.Holdfast?.ready.then(() => true, () => false)'))) return false;
      await page.addInitScript(`addEventListener('DOMContentLoaded', () => {
        globalThis.outcome = globalThis.Holdfast?.ready.then((hf) => new Promise((resolve) => {
          hf.on('error', () => resolve(false));
          setInterval(async () => (await caches.match(location.href, { ignoreVary: true })) && resolve(true), 50);
        }));
      })`);
      return page.reload().then(
        async () => !!(await page.evaluate('globalThis.outcome')),
        () => false,
      );
    }
    expect(await isKept()).toBe(!error);
  });
}

test('doctor asks for the page, where that leads and its script, and for nothing else', async ({
  site,
  otherSite,
  holdfast,
}) => {
  const head = `${tag(`data-offline="/app/offline" data-cache="${otherSite.url}/"`)}<script src="/main.js"></script>`;
  const url = serve(site, { head });
  otherSite.app.get('/start', (_request, response) => response.redirect(url));

  const { stdout } = await holdfast(
    'doctor',
    `${otherSite.url.replace('http://', 'http://ana:s%40fe@')}/start`,
  );

  expect(stdout).toBe(`Checked ${url}, to which ${otherSite.url}/start redirects\n\nFound nothing wrong.\n`);
  const seen = (server: Site) =>
    server.arrivals().map(({ url, headers }) => [url.split('?')[0], headers.authorization]);
  expect(seen(otherSite)).toEqual([['/start', `Basic ${btoa('ana:s@fe')}`]]);
  expect(seen(site)).toEqual([
    ['/app/', undefined],
    ['/app/holdfast.js', undefined],
  ]);
});

test('doctor ends on a silent server, an endless page and a loop of redirects', async ({
  site,
  holdfast,
}) => {
  serve(site, {});
  site.app.get('/silent', () => {});
  site.app.get('/loop', (_request, response) => response.redirect('/loop'));
  site.app.get('/app/streaming', (_request, response) => response.type('html').write(tag()));
  site.app.get('/endless', (_request, response) => {
    const more = () => response.write('<p>'.repeat(50_000));
    response.type('html').on('drain', more);
    more();
  });
  const doctor = async (path: string, ...more: string[]) =>
    (await holdfast('doctor', site.url + path, ...more)).stdout;

  expect(await doctor('/silent', '--timeout=0.2')).toContain('did not answer within 0.2 s');
  expect(await doctor('/app/streaming', '--timeout=3')).toContain('Found nothing wrong');
  expect(await doctor('/endless')).toContain('at most 2 MB was read');
  expect(await doctor('/loop')).toContain('after 10 redirects');
  site.cut();
  expect(await doctor('/')).toContain('cannot be reached');
});

test('doctor exits with 2 for a wrong command line', async ({ site, holdfast }) => {
  for (const args of [[], ['file:///index.html'], [site.url, site.url], [site.url, '--timeout=soon']])
    expect((await holdfast('doctor', ...args)).status).toBe(2);
});
