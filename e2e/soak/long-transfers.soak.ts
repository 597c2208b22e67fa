import { setTimeout as sleep } from 'node:timers/promises';
import type { Engine } from '../engines/drivers/engine.js';
import { STOCK_ENGINES } from '../engines/drivers/stock-engines.js';
import { withEngine } from '../engines/drivers/with-engine.js';
import { load } from '../engines/fixtures.js';
import { dropInPage, expect, startSite, test } from '../harness/index.js';

/** Longer than each engine gives a worker for one event. */
const SECONDS = { chromium: 420, firefox: 100, webkitgtk: 120 };
const CHUNK = 'x'.repeat(1000);

const PAGE = dropInPage({
  shell: '',
  cache: '/api/',
  config: { routes: [{ match: '/queued/', outbox: { timeoutMs: 600_000 } }] },
});

/** For the page. Both give `whole` only for all that the server sent. */
const SCRIPT = `<script>
  const judge = (text) => (text.endsWith('end') ? 'whole' : 'cut short with no error');
  const get = (url, init) => fetch(url, init).then((response) => response.text()).then(judge, () => 'error');
  const show = (url, method) => new Promise((resolve) => {
    document.body.innerHTML = '<iframe name="f"></iframe><form target="f"></form>';
    const [frame, form] = document.body.children;
    frame.onload = () => frame.contentDocument?.URL === 'about:blank' || resolve(judge(frame.contentDocument?.body.textContent ?? ''));
    Object.assign(form, { action: url, method }).submit();
  });
  const delivered = () => new Promise((resolve) => hf.on('write-delivered', () => resolve('whole')));
</script><body>`;

interface Transfer {
  start: string;
  /** Runs in a page that lacks the tag, so that nothing keeps the worker alive. It may then fail, but not in silence. */
  untagged?: boolean;
  /** This engine asks for it again by itself, as the manual says. */
  notIn?: string;
}

const TRANSFERS: Record<string, Transfer> = {
  'a download': { start: "get('/api/slow-body')" },
  'a download of known length': { start: "get('/api/slow-body?sized')" },
  'a download behind a redirect': { start: "get('/api/moved')" },
  'a download in a page without the tag': { start: "get('/api/slow-body')", untagged: true },
  'a redirected download in a page without the tag': { start: "get('/api/moved')", untagged: true },
  'a page that streams': { start: "show('/slow-body', 'GET')" },
  'a page that comes late': { start: "show('/slow-head', 'GET')", notIn: 'chromium' },
  'a read that is answered late': { start: "get('/api/slow-head')" },
  'a write that is answered late': { start: "get('/api/slow-head', { method: 'POST', body: 'upload' })" },
  'a form that is answered late': { start: "show('/api/slow-head', 'POST')" },
  'a queued write that is answered late': {
    start: "fetch('/queued/slow-head', { method: 'POST', body: 'upload' }).then(delivered)",
  },
  'the long answer to a queued write': {
    start: "get('/queued/slow-body', { method: 'POST', body: 'prompt' })",
  },
};

async function slowSite(seconds: number) {
  const site = await startSite();
  site.serve('/', PAGE + SCRIPT);
  site.serve('/untagged', SCRIPT);
  site.app.get('/api/moved', (_request, response) => response.redirect('/api/slow-body'));
  site.app.all(/slow-head$/, (_request, response) => sleep(seconds * 1000).then(() => response.send('end')));
  site.app.all(/slow-body$/, async (request, response) => {
    response.type('html');
    if ('sized' in request.query) response.set('Content-Length', `${seconds * CHUNK.length + 'end'.length}`);
    for (let second = 0; second < seconds; second++) await sleep(1000, response.write(CHUNK));
    response.end('end');
  });
  return site;
}

/** Each transfer has an origin, and so a worker, of its own: the events of one would keep the others alive. */
async function begin(engine: Engine, seconds: number, { start, untagged }: Transfer) {
  const site = await slowSite(seconds);
  const tab = await load(await engine.newTab(), site.url);
  if (untagged) await tab.goto(`${site.url}/untagged`);
  await tab.evaluate(`void ${start}.then((outcome) => { window.outcome = outcome; })`);
  return {
    outcome: () => tab.evaluate('window.outcome'),
    arrivals: () => site.arrivals().filter(({ url }) => url.includes('slow')).length,
    close: site.close,
  };
}

for (const [engineName, seconds] of Object.entries(SECONDS)) {
  test(`in ${engineName}, transfers of ${seconds} s are sent once and arrive whole`, () =>
    withEngine(STOCK_ENGINES[engineName], async (engine) => {
      const running = [];
      for (const [name, transfer] of Object.entries(TRANSFERS))
        if (transfer.notIn !== engineName)
          running.push({ name, ...transfer, ...(await begin(engine, seconds, transfer)) });
      await sleep(seconds * 1000);

      for (const { name, untagged, outcome, arrivals, close } of running) {
        await expect
          .configure({ soft: true })
          .poll(async () => (await outcome()) ?? 'unfinished', name)
          .toMatch(untagged ? /^(whole|error)$/ : /^whole$/);
        expect.soft(arrivals(), `arrivals of ${name}`).toBe(1);
        await close();
      }
    }));
}
