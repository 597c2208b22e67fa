import { afterEach, expect, test, vi } from 'vitest';
import { createKeepPage } from './keep-page.js';

afterEach(() => {
  vi.unstubAllGlobals();
});

/** A tab that opened on a prerendered page, and so names no user, has moved to a page that was made for `madeFor`. */
async function moveTo({ madeFor, signedIn }) {
  const html = `<script src="/holdfast.js" data-shell data-user="${madeFor}"></script>`;
  const told = [];
  vi.stubGlobal('location', new URL('https://app.test/holdfast.js'));
  vi.stubGlobal('self', { clients: { get: async () => ({ postMessage: (message) => told.push(message) }) } });
  vi.stubGlobal('fetch', async () => new Response(html, { headers: { 'Content-Type': 'text/html' } }));
  const writer = { putRedirects: async () => [], list() {}, putPage: vi.fn(), sweep() {}, isErased() {} };
  const keepPage = createKeepPage(
    {},
    { kept: { open: async () => writer, lists: () => true }, isAppData: () => false },
    { scope: 'https://app.test/', user: async () => signedIn, storeDespite() {}, match() {} },
  );
  const report = { page: 'https://app.test/tasks', first: true, moved: {}, hasRouter: true, resources: [] };
  await keepPage(report, { clientId: 'tab', kind: 'live', files: new Map() }, undefined).catch(() => {});
  return { isKept: writer.putPage.mock.calls.length > 0, told: told.map(({ user }) => user) };
}

test.each([
  ['bob', 'bob', { isKept: true, told: [] }],
  ['', undefined, { isKept: true, told: [] }],
  ['bob', undefined, { isKept: false, told: ['bob'] }],
  ['bob', 'ann', { isKept: false, told: ['bob'] }],
])(
  'from a tab that names no user, a page for %j while %j is signed in',
  async (madeFor, signedIn, outcome) => {
    expect(await moveTo({ madeFor, signedIn })).toEqual(outcome);
  },
);
