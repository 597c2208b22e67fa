import fc from 'fast-check';
import { expect, fetchFrom, stopWorker, test, waitForDrain } from '../harness/index.js';
import {
  cookieSite,
  current,
  load,
  read,
  setCookie,
  shown,
  submitLogin,
  whenKept,
  write,
} from './cookie-site.js';

/*
 * Two people share a browser with two tabs. A model knows whose cookie it has, and after each step checks that nobody
 * was shown another's page or data. At the end both return, and each write that got a receipt must have been applied
 * once, as its author. SEEDS=30 makes it a long run.
 */
const SEEDS = Number(process.env.SEEDS ?? 1);
const OUTBOX = { waitMs: 500, maxFailures: 1000, backoffBaseMs: 50, backoffMaxMs: 100 };
const ATTRIBUTES = {
  shell: '',
  config: { routes: [{ match: '/api/', cache: 'network-first', outbox: OUTBOX }] },
};
const ACTIONS = ['visit', 'read', 'write', 'stop', 'toggleNetwork', 'toggleWrites', 'pause'];

const tab = fc.nat(1);
const everyday = fc.array(fc.record({ action: fc.constantFrom(...ACTIONS), tab }), { maxLength: 4 });
const change = fc.record({
  action: fc.constant('changeUser'),
  tab,
  way: fc.constantFrom('form', 'fetch', 'unseen'),
  firstPage: fc.constantFrom('arrives', 'dropped', 'bad-gateway', 'none'),
});
/** Each round has a write that waits, a change of user and a stop, amid other steps. */
const round = fc
  .tuple(tab, everyday, change, everyday, everyday)
  .map(([tab, before, change, after, later]) => [
    { action: 'leaveWrite', tab },
    ...before,
    change,
    ...after,
    { action: 'stop', tab },
    ...later,
    { action: 'recover', tab },
  ]);

for (let seed = 1; seed <= SEEDS; seed++) {
  test(`no page, read or write crosses users, whatever happens (seed ${seed})`, async ({
    site,
    open,
    page,
  }) => {
    const app = cookieSite(site, ATTRIBUTES);
    const home = `${site.url}/app/home`;
    const model = {
      user: 'ana',
      online: true,
      /** Nothing can have told the worker of the last login, so only its replays can be right. */
      unseen: false,
      /** The last page that opened was the user's own, from the server, and has been kept. */
      settled: true,
      /** Whose page each tab shows; `undefined` for an error page. */
      tabs: ['ana', 'ana'],
      receipts: [] as string[],
    };
    await setCookie(page, site, 'ana');
    await load(page, home);
    await whenKept(page);
    const tabs = [page, await open('/app/home')];

    async function arrived(index: number, isLive: boolean) {
      const heading = await shown(tabs[index]);
      const user = /^(ana|ben)$/.test(heading) ? heading : undefined;
      model.tabs[index] = user;
      if (user) await current(tabs[index]);
      if (isLive || model.settled) expect(user).toBe(model.user);
      else if (!model.unseen) expect([model.user, undefined]).toContain(user);
      if (!isLive) return;
      await whenKept(tabs[index]);
      Object.assign(model, { unseen: false, settled: true });
    }

    function setOnline(online: boolean) {
      model.online = online;
      if (online) site.restore();
      else site.cut();
    }

    /** No worker can close the gap between the server's word and a write that is on its way, so that one ends first. */
    async function swapCookie(user: string) {
      setOnline(false);
      await perform.pause();
      await setCookie(page, site, user);
      setOnline(true);
    }

    const perform = {
      async visit({ tab }) {
        await tabs[tab].goto(home);
        await arrived(tab, model.online);
      },
      async read({ tab }) {
        if (!model.tabs[tab]) return;
        const owner = await read(tabs[tab]);
        if (!model.unseen) expect(model.online ? [model.user] : [model.user, 'error']).toContain(owner);
      },
      async write({ tab }) {
        const author = model.tabs[tab];
        // A write that goes straight through has the browser's cookie, as it would with no worker.
        if (!author || (author !== model.user && model.online && app.takesWrites)) return;
        const body = `${model.receipts.length} by ${author}`;
        const status = await write(tabs[tab], body);
        if (status === 202) model.receipts.push(`${body} as ${author}`);
        else if (status === 201) app.applied.splice(app.applied.lastIndexOf(`${body} as ${author}`), 1);
        if (model.settled && author === model.user) expect([201, 202]).toContain(status);
      },
      stop: ({ tab }) => stopWorker(tabs[tab]),
      toggleNetwork: () => setOnline(!model.online),
      toggleWrites: () => (app.takesWrites = !app.takesWrites),
      /** Gives the worker the chance to replay. It may rightly hold the writes for longer than that. */
      async pause() {
        const flushing = 'Promise.race([hf.outbox.flush(), new Promise((end) => setTimeout(end, 200))])';
        await tabs[model.tabs.findIndex(Boolean)]?.evaluate(flushing);
      },
      async leaveWrite(step) {
        setOnline(true);
        await perform.visit(step);
        await perform.read(step);
        app.takesWrites = false;
        await perform.write(step);
      },
      async changeUser({ tab, way, firstPage }) {
        const user = model.user === 'ana' ? 'ben' : 'ana';
        app.takesWrites = false;
        setOnline(true);
        if (!model.tabs[tab]) await perform.visit({ tab });
        Object.assign(model, { user, settled: false, unseen: way === 'unseen' });
        if (firstPage === 'dropped') app.before = (request) => request.socket.destroy();
        if (firstPage === 'bad-gateway')
          app.before = (_request, response) => response.status(502).send('<h1>502</h1>');

        if (way === 'fetch') await fetchFrom(tabs[tab], '/auth/login', { method: 'POST', body: user });
        if (way === 'unseen') await swapCookie(user);
        if (way === 'form') await Promise.all([tabs[tab].waitForEvent('load'), submitLogin(tabs[tab], user)]);
        else if (firstPage !== 'none') await tabs[tab].goto(home);
        if (way === 'form' || firstPage !== 'none') await arrived(tab, !app.before);
        app.before = undefined;
      },
      async recover() {
        setOnline(true);
        app.takesWrites = true;
        await perform.pause();
      },
    };

    for (const step of fc.sample(round, { seed, numRuns: 3 }).flat())
      await test.step(JSON.stringify(step), () => perform[step.action](step));

    for (const user of ['ana', 'ben']) {
      app.takesWrites = false;
      await swapCookie(user);
      await load(page, home);
      app.takesWrites = true;
      await waitForDrain(page);
    }
    expect(model.receipts.length).toBeGreaterThan(2);
    expect(app.applied.sort()).toEqual(model.receipts.sort());
  });
}
