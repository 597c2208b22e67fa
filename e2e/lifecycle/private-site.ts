import { dropInPage, expect } from '../harness/index.js';

export const LISTENING = `<script>window.heard = []; ready.then((hf) => {
  hf.on('shell-kept', ({ url }) => heard.push('kept ' + new URL(url).pathname));
  hf.on('error', ({ problem }) => heard.push(problem)); })</script>`;

/**
 * A site whose every answer under `/app/` is `no-store` and says whose it is. `session.user` stands for the cookie.
 * `session.before` runs ahead of each answer, and may hold it back or give another.
 */
export function privateSite(site, attributes: object = { shell: '', cache: '/app/', 'ignore-no-store': '' }) {
  const session = {
    user: 'ana',
    body: '',
    before: undefined,
    html: (path: string, user = session.user) =>
      `${dropInPage({ ...attributes, user })}${LISTENING}<h1>${path} of ${user || 'nobody'}</h1>${session.body}`,
  };
  site.app.all('/app/:name', async (request, response) => {
    const { path } = request;
    response.set('Cache-Control', 'no-store');
    await session.before?.(request, response);
    if (response.headersSent) return;
    if (path.endsWith('.json')) response.json(session.user);
    else if (path.endsWith('.js')) response.type('js').send(`window.script = '${session.user}'`);
    else if (path.endsWith('.svg'))
      response.type('svg').send('<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>');
    else response.send(session.html(path));
  });
  return session;
}

export const heard = (page): Promise<string[]> => page.evaluate('heard');

/** Opens a page, and waits until the worker has kept it. A `no-store` page that installs the worker takes a reload. */
export async function visit(page, url: string) {
  await page.goto(url);
  await expect.poll(() => heard(page)).not.toEqual([]);
  if ((await heard(page)).some((said) => said.includes('next visit'))) await page.reload();
  await expect.poll(() => heard(page)).toContain(`kept ${new URL(url).pathname}`);
}

/** The paths of all that the shell and the cache hold. */
export function onDevice(page): Promise<string[]> {
  return page.evaluate(async () => {
    const urls = (await (await ready).cache.entries()).map(({ url }) => url);
    for (const name of await caches.keys())
      for (const { url } of await (await caches.open(name)).keys()) urls.push(url);
    const paths = urls.map((url) => new URL(url).pathname).filter((path) => path.startsWith('/app/'));
    return [...new Set(paths)].sort();
  });
}
