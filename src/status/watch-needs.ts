import type { WriteInfo } from '../link/api/outbox.js';
import type { Status } from '../link/api/status.js';
import type { Holdfast } from '../page/holdfast.js';

/** The counts, and the writes that go no further without the person, newest first. */
export interface Needs {
  status: Status;
  writes: WriteInfo[];
  /** The resumable uploads that go on by themselves, oldest first. */
  uploads: WriteInfo[];
  /** A login in front of the site has ended the session. */
  sessionEnded?: boolean;
}

/** The pause after listing the outbox, as a multiple of the time that the listing took. */
const REST_FACTOR = 4;
const RETRY_MS = 3000;

const needsPerson = ({ state }: WriteInfo): boolean => state === 'failed' || state === 'paused';
const isUpload = ({ sentBytes }: WriteInfo): boolean => sentBytes !== undefined;

/**
 * Calls `listener` now and on each change. Listing reads every write, so it happens only when the set of failed and
 * paused ones or of uploads may have changed: never while all is well, nor for each write that is queued or delivered.
 */
export function watchNeeds(hf: Holdfast, listener: (needs: Needs) => void): () => void {
  let status = hf.status.get();
  let writes: WriteInfo[] = [];
  let uploads: WriteInfo[] = [];
  let stale = true;
  let listing = false;
  let stopped = false;
  let sessionEnded = false;

  const tell = (): void => listener({ status, writes, uploads, sessionEnded });
  const isEmpty = (): boolean => !status.pending && !status.failed;

  async function list(): Promise<void> {
    if (listing) return;
    listing = true;
    while (stale && !stopped && !isEmpty()) {
      stale = false;
      const startedAt = performance.now();
      const all = await hf.outbox.list().catch(() => undefined);
      if (!all) stale = true;
      else if (!stopped && !isEmpty()) {
        writes = all.filter(needsPerson).reverse();
        uploads = all.filter((write) => isUpload(write) && !needsPerson(write));
        tell();
      }
      const restMs = all ? (performance.now() - startedAt) * REST_FACTOR : RETRY_MS;
      await new Promise((resolve) => setTimeout(resolve, restMs));
    }
    listing = false;
  }

  function refresh(): void {
    stale = true;
    list();
  }

  function refreshIfShown(changed: WriteInfo): void {
    if (isUpload(changed) || writes.some(({ id }) => id === changed.id)) refresh();
  }

  function showProgress(changed: WriteInfo): void {
    uploads = uploads.map((write) => (write.id === changed.id ? changed : write));
    tell();
  }

  const stops = [
    ...(['write-failed', 'write-paused', 'user'] as const).map((type) => hf.on(type, refresh)),
    ...(['write-queued', 'write-waiting', 'write-delivered', 'write-discarded'] as const).map((type) =>
      hf.on(type, refreshIfShown),
    ),
    hf.on('write-progress', showProgress),
    hf.on('session', ({ ended }) => {
      sessionEnded = ended;
      tell();
    }),
    hf.status.subscribe((next) => {
      // The counts also tell of changes whose events this page missed, as it does while it is frozen.
      stale ||=
        next.failed !== status.failed ||
        (next.pending < status.pending && writes.length + uploads.length > next.failed);
      status = next;
      if (isEmpty()) [writes, uploads] = [[], []];
      tell();
      list();
    }),
  ];
  return () => {
    stopped = true;
    for (const stop of stops) stop();
  };
}
