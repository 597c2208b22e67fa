import { storedPaths } from '../cache/origin.js';
import { bundle, expect, fetchFrom, test } from '../harness/index.js';
import { codeUnder } from '../harness/manual.js';
import { fates, flush } from '../outbox/kit.js';

test("the manual's own adapter caches reads, queues writes and judges their answers", async ({
  site,
  open,
}) => {
  site.serve('/sw.js', bundle(codeUnder('docs/reference/writing-an-adapter.md', 'An example')[0]));
  const notes = ['Sweep'];
  let isBroken = false;
  site.app.post('/rpc', (request, response) => {
    const { id, method, params } = JSON.parse(request.body);
    if (isBroken || params[0] === '') return response.json({ id, error: { code: -32602 } });
    response.json({ id, result: method === 'getNotes' ? notes : notes.push(params[0]) });
  });
  const page = await open();
  let id = 0;
  async function call(method, ...params) {
    const body = JSON.stringify({ jsonrpc: '2.0', id: ++id, method, params });
    return JSON.parse((await fetchFrom(page, '/rpc', { method: 'POST', body })).text);
  }

  await call('getNotes');
  await expect.poll(() => storedPaths(page)).toEqual(['/rpc']);
  isBroken = true;
  expect(await call('getNotes')).toHaveProperty('error');
  isBroken = false;

  site.cut();
  expect((await call('getNotes')).result).toEqual(['Sweep']);
  expect(await call('addNote', 'Paint')).toEqual({ jsonrpc: '2.0', id, result: null });
  await call('addNote', '');
  await expect(call('pay', 5)).rejects.toThrow('Failed to fetch');

  site.restore();
  await flush(page);
  expect([notes, await fates(page)]).toEqual([['Sweep', 'Paint'], ['failed: rejected']]);
});
