import { bundle, dropInPage } from '../harness/index.js';

/** Uses everything of ours that listens to other tabs, and resolves once the page is kept. */
const APP = `<script src="/client.js"></script><script>
  const tell = (what) => fetch('/told/' + what);
  Client.poll({ name: 'clock', intervalMs: 100, run: async () => 1, onData() {} });
  const api = Client.createClient({ use: [Client.budget({ name: 'api', limit: 100, windowMs: 1000 })] });
  const post = () => fetch('/api/notes', { method: 'POST' });
  const started = ready
    .then((hf) => new Promise((done) => hf.on('shell-kept', done)))
    .then(() => api.get('/town'));
</script>`;

const FIRST = `<script>
  if (!sessionStorage.left) started.then(() => {
    sessionStorage.left = true;
    hf.outbox.watch(({ length }) => length && tell('listed-' + length).then(() => length === 1 && post()));
    location.href = '/next';
  });
  addEventListener('pageshow', ({ persisted }) => sessionStorage.left && tell(persisted ? 'restored' : 'reloaded'));
</script>`;

const NEXT = '<script>started.then(post).then(() => history.back())</script>';

/** The first page is restored, lists the write that it missed, and hears of the next. */
export const RESTORED = ['restored', 'listed-1', 'listed-2'];

/**
 * A site whose first page goes on to a second, which queues a write and goes back. The pages drive themselves, since
 * a script that a driver runs in a frozen page evicts it. Returns the function that gives what the first has told.
 */
export function backAndForth(site): () => string[] {
  const page = dropInPage({ shell: '', outbox: '/api/' }) + APP;
  site.serve('/client.js', bundle("export * from 'holdfast-sw/client'", { globalName: 'Client' }));
  site.serve('/', page + FIRST);
  site.serve('/next', page + NEXT);
  site.app.get(['/town', '/told/:what'], (_request, response) => response.json('Oslo'));
  site.app.post('/api/notes', (_request, response) => response.sendStatus(503));
  return () => [...new Set(site.arrivals('/told/').map(({ url }) => url.slice('/told/'.length)))];
}
