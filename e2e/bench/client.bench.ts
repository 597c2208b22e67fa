import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { test } from '@playwright/test';
import ky from 'ky';
import { bundle } from '../harness/bundle.js';
import { gzipped, minified } from '../harness/sizes.js';

const ROUNDS = Number(process.env.ROUNDS ?? 10_000);

/** In a process of its own, and as light as it can be, so that it hides as little of the clients' cost as it can. */
const SERVER = `
  const body = JSON.stringify(Array.from({ length: 20 }, (_, id) => ({ id, name: 'Tromsø', max: 12.5, wet: true })));
  const server = require('node:http').createServer((request, response) => {
    const isPage = request.url === '/';
    // Isolation gives the page a clock of 5 µs in place of 100.
    const isolated = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
    response.writeHead(200, isPage ? { 'Content-Type': 'text/html', ...isolated } : { 'Content-Type': 'application/json', 'Cache-Control': 'no-store' });
    request.resume().on('end', () => response.end(isPage ? '<!doctype html>' : body));
  });
  server.listen(0, '127.0.0.1', () => console.log(String(server.address().port)));`;

/** Runs in Node and in the page. The contenders take turns call by call, in a shuffled order, so drift hits all. */
async function race({ createClient, ky }, baseUrl: string, rounds: number) {
  const api = createClient({ baseUrl });
  const kyApi = ky.create({ prefixUrl: baseUrl });
  const note = { town: 'Oslo', text: 'Rain later' };
  const post = () => ({
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(note),
  });
  const cases = {
    GET: {
      fetch: async () => (await fetch(`${baseUrl}/towns`)).json(),
      holdfast: async () => (await api.get('/towns')).data,
      ky: () => kyApi.get('towns').json(),
    },
    POST: {
      fetch: async () => (await fetch(`${baseUrl}/notes`, post())).json(),
      holdfast: async () => (await api.post('/notes', { body: note })).data,
      ky: () => kyApi.post('notes', { json: note }).json(),
    },
  };
  const rows = [];
  for (const [call, contenders] of Object.entries(cases)) {
    const times = { fetch: [], holdfast: [], ky: [] };
    for (let round = -rounds / 4; round < rounds; round++) {
      const order = Object.keys(times).map((name) => ({ name, place: Math.random() }));
      for (const { name } of order.sort((a, b) => a.place - b.place)) {
        const start = performance.now();
        if ((await contenders[name]()).length !== 20) throw new Error(`${name} gave the wrong data.`);
        if (round >= 0) times[name].push(performance.now() - start);
      }
    }
    const median = (name) => times[name].sort((a, b) => a - b)[times[name].length >> 1];
    const ratio = (name) => Number((median(name) / median('fetch')).toFixed(3));
    rows.push({
      call,
      'fetch µs': Math.round(median('fetch') * 1000),
      holdfast: ratio('holdfast'),
      ky: ratio('ky'),
    });
  }
  return rows;
}

test('client: a plain call beside fetch and ky', async ({ page }) => {
  const server = spawn(process.execPath, ['--eval', SERVER], { stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    const baseUrl = `http://127.0.0.1:${Number.parseInt(`${(await once(server.stdout, 'data'))[0]}`, 10)}`;
    const { createClient } = await import('holdfast-sw/client');
    const inNode = await race({ createClient, ky }, baseUrl, ROUNDS);

    await page.goto(baseUrl);
    const source = "export { createClient } from 'holdfast-sw/client'; export { default as ky } from 'ky'";
    await page.addScriptTag({ content: bundle(source, { globalName: 'contenders' }) });
    const inPage = await page.evaluate<typeof inNode>(
      `(${race})(contenders, location.origin, ${ROUNDS / 10})`,
    );

    const rows = [
      ...inNode.map((row) => ({ in: 'Node', ...row })),
      ...inPage.map((row) => ({ in: 'Chromium', ...row })),
    ];
    console.table(rows);
  } finally {
    server.kill();
  }
});

test('client: sizes', async () => {
  const size = (names: string, from = 'holdfast-sw/client') =>
    gzipped(minified(`export { ${names} } from '${from}'`));
  const core = size('createClient');
  const extras = Object.keys(await import('holdfast-sw/client')).filter(
    (name) => !/^create|Error$/.test(name),
  );
  console.table({
    createClient: core,
    ky: size('default', 'ky'),
    ...Object.fromEntries(extras.map((name) => [`+ ${name}`, size(`createClient, ${name}`) - core])),
  });
});
