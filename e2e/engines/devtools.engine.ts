import { bundle, expect, html } from '../harness/index.js';
import { scriptApi, send, writesAt } from '../outbox/kit.js';
import { test } from './fixtures.js';

test('a write carries traceparent, and the inspector shows it', async ({ site, open }) => {
  scriptApi(site);
  site.worker(({ createWorker, traceContext }) =>
    createWorker({ routes: [{ match: '/api/' }], use: [traceContext()] }).listen(),
  );
  const app = `import { register } from 'holdfast-sw';
    import { mountInspector } from 'holdfast-sw/devtools';
    window.mounted = register({ worker: '/sw.js' }).then((hf) => (mountInspector(hf, { container: document.body }), hf));`;
  site.serve('/app.js', bundle(app));
  site.serve('/', html('<body><script src="/app.js"></script>', 'mounted'));
  const tab = await open();

  await send(tab, '/api/notes?token=secret', 'note');
  const [{ body, headers }] = writesAt(site);
  expect([`${body}`, headers.traceparent]).toEqual(['note', expect.stringMatching(/^00-/)]);
  const row = () =>
    tab.evaluate(() => {
      const summary = document.querySelector('holdfast-inspector').shadowRoot.querySelector('summary');
      return summary && [summary.textContent, getComputedStyle(summary).display];
    });
  await expect
    .poll(row)
    .toEqual([expect.stringMatching(/^networkPOST \/api\/notes\?token=REDACTED.*201/), 'grid']);
});
