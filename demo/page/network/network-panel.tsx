import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { CONDITIONS, type Condition } from '../../shared/model.js';
import { api } from '../data/api.js';
import { useCell } from '../data/cell.js';
import { hf } from '../data/holdfast.js';
import { refreshAll, reload } from '../data/resources.js';
import { user } from '../data/session.js';
import { Icon } from '../frame/icon.js';
import { say, sayError } from '../frame/toast.js';
import { SavedList } from '../saved/saved-list.js';
import { BudgetMeter } from './budget-meter.js';
import { condition, followCondition, setCondition } from './condition.js';
import { Connection } from './connection.js';

const NAMES: Record<Condition, string> = {
  normal: 'Normal',
  slow: 'Slow',
  flaky: 'Flaky',
  limited: 'Rate-limited',
  unreachable: 'Unreachable',
};

const WHAT_TO_WATCH: Record<Condition | 'stopped', string> = {
  normal: 'The server behaves. Pick a fault, then write a note or reload the page.',
  slow: 'Each answer takes 4 s. Cards show a stored copy after 1.5 s, and changes show at once as pending.',
  flaky:
    'Half of all requests get a 503 or lose their answer. They are tried again, and each change counts once.',
  limited:
    'The server allows 10 requests in 15 s, and says so. All tabs wait their turn instead of earning a 429.',
  unreachable: 'Every connection drops. Cards come from the cache, and changes wait in the outbox.',
  stopped: 'The server is not answering at all. The page, the cards and your changes are all on this device.',
};

function provoke(event: string, remark: string, thenReload = true): void {
  api.post(`/control/${event}`, { body: { user: user.value } }).then(() => {
    say(remark);
    if (thenReload) reload('/api/me/');
  }, sayError);
}

export function NetworkPanel(): JSX.Element {
  const current = useCell(condition);
  useEffect(followCondition, []);

  return (
    <aside id="network" class="panel network" aria-labelledby="network-title">
      <section>
        <h2 id="network-title">Break the network</h2>
        <fieldset class="choices" aria-label="The server is" disabled={current === 'stopped'}>
          {CONDITIONS.map((value) => (
            <label key={value} class="button">
              <input
                type="radio"
                name="condition"
                checked={value === current}
                onChange={() => setCondition(value).catch(sayError)}
              />
              {NAMES[value]}
            </label>
          ))}
        </fieldset>
        <p class="hint quiet" aria-live="polite">
          {current && WHAT_TO_WATCH[current]}
        </p>
        <div class="choices">
          <button type="button" onClick={refreshAll}>
            <Icon name="refresh" /> Refresh all
          </button>
          <button
            type="button"
            onClick={() =>
              provoke('expire-token', 'The token has expired. The worker renews it at the next 401.')
            }
          >
            Expire the token
          </button>
          <button type="button" onClick={() => provoke('expire-login', 'The login has expired.')}>
            Expire the login
          </button>
          <button
            type="button"
            onClick={() =>
              provoke(
                'edit-elsewhere',
                'Another device has edited your newest note. Now edit it here too.',
                false,
              )
            }
          >
            Edit elsewhere
          </button>
        </div>
      </section>
      {hf && <Connection hf={hf} />}
      {hf && <BudgetMeter hf={hf} />}
      {hf && <SavedList hf={hf} />}
    </aside>
  );
}
