import type { Holdfast, WriteInfo } from 'holdfast-sw';
import type { JSX } from 'preact';
import { useCell } from '../data/cell.js';
import { writes } from '../data/follow-changes.js';
import { sayError } from '../frame/toast.js';
import { describeWrite } from './describe-write.js';

const MAX_SHOWN = 8;

function State({ write: { state, heldBy } }: { write: WriteInfo }): JSX.Element {
  if (state === 'failed')
    return (
      <a class="badge bad" href="#top">
        Failed: see above
      </a>
    );
  if (state === 'paused') return <span class="badge warn">Needs a login</span>;
  return <span class="badge warn">{heldBy ? 'Waits its turn' : 'Pending'}</span>;
}

export function OutboxList({ hf }: { hf: Holdfast }): JSX.Element {
  const list = useCell(writes);
  return (
    <section aria-label="Outbox">
      <header>
        <h2>Outbox</h2>
        {list.length > 0 && (
          <button type="button" class="plain" onClick={() => hf.outbox.flush().catch(sayError)}>
            Send now
          </button>
        )}
      </header>
      <p class="quiet" role="status">
        {list.length
          ? `${list.length} ${list.length > 1 ? 'changes are' : 'change is'} safe on this device.`
          : 'Nothing is waiting to be sent.'}
      </p>
      <ol class="rows">
        {list.slice(0, MAX_SHOWN).map((write) => (
          <li key={write.id}>
            {describeWrite(write)} <State write={write} />
          </li>
        ))}
        {list.length > MAX_SHOWN && <li class="quiet">and {list.length - MAX_SHOWN} more</li>}
      </ol>
    </section>
  );
}
