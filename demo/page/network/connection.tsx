import type { Holdfast } from 'holdfast-sw';
import type { JSX } from 'preact';
import { useStatus } from '../data/status.js';
import { duration } from '../format.js';
import { sayError } from '../frame/toast.js';
import { useNow } from '../use-now.js';

const BADGES = {
  online: <span class="badge good">Online</span>,
  stalled: <span class="badge warn">Stalled</span>,
  offline: <span class="badge bad">Offline</span>,
};

/** What `hf.status` says, even while all is well. Writes that need the person are left to `<holdfast-status>`. */
export function Connection({ hf }: { hf: Holdfast }): JSX.Element {
  const { connection, pending, failed, lastDeliveredAt } = useStatus(hf);
  const now = useNow();
  return (
    <section aria-label="Connection">
      <header>
        <h2>Connection</h2>
        {BADGES[connection]}
      </header>
      <header>
        <p class="quiet">
          {pending || failed ? `${pending} waiting, ${failed} failed.` : 'Nothing is waiting.'}{' '}
          {lastDeliveredAt && `Last sent ${duration(now - lastDeliveredAt)} ago.`}
        </p>
        {pending > 0 && (
          <button type="button" class="plain" onClick={() => hf.outbox.flush().catch(sayError)}>
            Send now
          </button>
        )}
      </header>
    </section>
  );
}
