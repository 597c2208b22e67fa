import { appShell, createWorker, keepLatest, readYourWrites, temporaryIds } from 'holdfast-sw/sw';
import { ATTACHMENTS, listPathOf, NOTES, UPLOADS } from '../shared/paths.js';
import { applyWrite } from './apply-write.js';
import { renewToken } from './renew-token.js';

/** The network first, but a stored copy rather than a long wait. */
const PATIENCE = { strategy: 'network-first', timeoutMs: 1500 } as const;

createWorker({
  routes: [
    // A login counts towards the server's limit, but must never be cached or replayed.
    { match: '/api/login', budget: 'api', priority: 'high' },
    {
      match: '/api/forecast/',
      cache: { ...PATIENCE, shared: true },
      budget: 'api',
      retry: true,
      breaker: true,
    },
    {
      match: '/api/cities',
      cache: { strategy: 'stale-while-revalidate', ttlMs: 3_600_000, shared: true },
      budget: 'api',
      retry: true,
      // Someone is typing.
      priority: 'high',
    },
    {
      match: ATTACHMENTS,
      cache: { strategy: 'cache-first', ttlMs: 30 * 86_400_000 },
      budget: 'api',
      retry: true,
    },
    { match: UPLOADS, outbox: { resumable: true, waitMs: 500 }, budget: 'api' },
    {
      match: '/api/me/',
      cache: PATIENCE,
      // A person waits half a second for the server's answer. After that they get a receipt, and carry on.
      // If a note has changed elsewhere by the time that an edit is sent, <holdfast-status> shows both versions.
      outbox: { waitMs: 500, conflicts: 'ask' },
      use: [
        keepLatest(),
        readYourWrites({ apply: applyWrite, empty: ({ pathname }) => (pathname === NOTES ? [] : undefined) }),
      ],
      invalidates: ({ url }) => ({ url: listPathOf(url) }),
      budget: 'api',
      retry: true,
    },
  ],
  budgets: { api: { limit: 300, windowMs: 60_000 } },
  use: [appShell(), temporaryIds()],
  auth: { refresh: renewToken },
}).listen();
