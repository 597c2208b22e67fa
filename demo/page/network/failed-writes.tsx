import type { Holdfast, WriteInfo } from 'holdfast-sw';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Conflict } from '../../shared/model.js';
import { useCell } from '../data/cell.js';
import { ifMatch } from '../data/changes.js';
import { writes } from '../data/follow-changes.js';
import { hf } from '../data/holdfast.js';
import { sayError } from '../frame/toast.js';
import { ConflictChoice } from '../notes/conflict-choice.js';
import { describeWrite } from './describe-write.js';

type Outbox = Holdfast['outbox'];

interface Failure extends Partial<Conflict> {
  detail?: string;
  /** The user's latest text, which may be in a write that waits behind the failed one. */
  text?: string;
}

async function explain(outbox: Outbox, failedId: string, latestId: string): Promise<Failure> {
  const [answer, all] = await Promise.all([outbox.result(failedId), outbox.export()]);
  const problem = await answer?.json().catch(() => undefined);
  const body = all.find(({ id }) => id === latestId)?.body;
  return { detail: problem?.detail, theirs: problem?.theirs, text: body && JSON.parse(body).text };
}

function FailedWrite({
  outbox,
  write,
  held,
}: {
  outbox: Outbox;
  write: WriteInfo;
  held: WriteInfo[];
}): JSX.Element | null {
  const [failure, setFailure] = useState<Failure>();
  // Later edits of the same note build on this one, so they share its fate. Other new notes share only its URL.
  const later = held.filter(({ method }) => method !== 'POST' && write.method !== 'POST');
  const latestId = (later.at(-1) ?? write).id;
  useEffect(() => {
    explain(outbox, write.id, latestId).then(setFailure, () => setFailure({}));
  }, [write.id, write.attempts, latestId]);

  function retry(headers?: Record<string, string>): void {
    outbox.retry(write.id, headers && { headers }).catch(sayError);
  }

  async function discard(): Promise<void> {
    // Newest first, or a later write would be sent as soon as the failed one is gone.
    for (const { id } of [write, ...later].reverse()) await outbox.discard(id).catch(sayError);
  }

  if (!failure) return null;
  const { theirs, text, detail } = failure;
  if (theirs) {
    return (
      <ConflictChoice
        mine={text}
        theirs={theirs}
        onKeepMine={() => retry(ifMatch(theirs))}
        onKeepTheirs={discard}
      />
    );
  }
  return (
    <div class="banner" role="alert">
      <div>
        <b>{describeWrite(write)} was not saved.</b> {detail}
        {text && <p class="written">{text}</p>}
      </div>
      <div class="actions">
        <button type="button" onClick={() => retry()}>
          Try again
        </button>
        <button type="button" onClick={discard}>
          Discard
        </button>
      </div>
    </div>
  );
}

/** Holdfast keeps a write that the server refused until the app decides. Here the user does. */
export function FailedWrites(): JSX.Element {
  const list = useCell(writes);
  return (
    <>
      {list.map(
        (write) =>
          hf &&
          write.state === 'failed' && (
            <FailedWrite
              key={write.id}
              outbox={hf.outbox}
              write={write}
              held={list.filter(({ heldBy }) => heldBy === write.id)}
            />
          ),
      )}
    </>
  );
}
