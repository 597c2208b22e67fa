import { expect, recordEvents, test } from '../harness/index.js';
import { form, queueForm } from './form-kit.js';
import { bodiesAt, fates, flush, list, queue, scriptApi, send } from './kit.js';

test("an app's adapter shapes the receipt, judges the answer, and keeps a write out of the outbox", async ({
  site,
  open,
}) => {
  site.worker(({ createWorker }) => {
    const adapter = {
      name: 'rpc',
      claims: ({ url }) => url.endsWith('/rpc'),
      queues: ({ body }) => new TextDecoder().decode(body) !== 'pay',
      receipt: (_request, { id }) => Response.json({ result: null, id }),
      judge: (_request, { text }) => JSON.parse(text).verdict,
    };
    createWorker({ routes: [{ match: '/api/', outbox: true }], use: [{ adapter }] }).listen();
  });
  scriptApi(site).otherwise = ({ body }, response) => response.json({ verdict: `${body}` });
  const page = await open();
  site.cut();
  const { status, headers, text } = await send(page, '/api/rpc', 'applied');
  expect([status, JSON.parse(text)]).toEqual([200, { result: null, id: (await list(page))[0].id }]);
  expect(headers['holdfast-queued']).toBe(JSON.parse(text).id);
  await expect(send(page, '/api/rpc', 'pay')).rejects.toThrow('Failed to fetch');
  await queue(page, '/api/unclaimed', 'refused');
  for (const verdict of ['refused', 'in-doubt', 'nonsense', 'signed-out'])
    await send(page, '/api/rpc', verdict);
  site.restore();
  await expect
    .poll(() => fates(page))
    .toEqual(['failed: rejected', 'failed: unconfirmed', 'failed: unconfirmed', 'paused: unauthorized']);
});

function throwing({ createWorker }, broken) {
  const adapter = {
    name: 'broken',
    claims: () => true,
    [broken]() {
      throw new Error(`Broken ${broken}`);
    },
  };
  createWorker({ routes: [{ match: '/api/', outbox: true }], use: [{ adapter }] }).listen();
}

for (const broken of ['claims', 'queues', 'receipt', 'judge']) {
  test(`an adapter whose ${broken} throws is reported, and no write is lost or repeated`, async ({
    site,
    open,
  }) => {
    site.worker(throwing, broken);
    scriptApi(site);
    const [page, formPage] = [await open(), await open()];
    const errors = await recordEvents(page, 'error');
    expect((await send(page, '/api/a', 'online')).status).toBe(201);
    site.cut();
    await queue(page, '/api/a', 'offline');
    await queueForm(formPage, form('/api/a'));
    site.restore();
    await flush(page);
    expect(await fates(page)).toEqual(broken === 'judge' ? Array(2).fill('failed: unconfirmed') : []);
    expect(bodiesAt(site)).toEqual(['online', 'offline', 'text=milk']);
    await expect.poll(async () => JSON.stringify(await errors())).toContain(`Broken ${broken}`);
  });
}
