import type { Write } from '../rules/write.js';
import type { Outgoing } from '../sending/outgoing.js';
import type { OutboxState } from '../state.js';
import type { Upload } from './rules/upload.js';

/**
 * Changes the upload of an attempt, stores that, and tells the tabs. It never rejects: on a full or failing disk the
 * upload goes on, as delivering it is what frees the space.
 */
export async function saveProgress(
  { store, report }: OutboxState,
  outgoing: Outgoing,
  changes: Partial<Upload>,
): Promise<void> {
  const before = outgoing.write.upload as Upload;
  const upload = { ...before, ...changes };
  // A link that keeps breaking is no reason to give up on an upload that gets further each time.
  const afresh = upload.sentBytes > before.sentBytes && {
    failures: 0,
    waits: 0,
    reason: undefined,
    status: undefined,
  };
  const changed: Partial<Write> = { upload, ...afresh };
  outgoing.write = { ...outgoing.write, ...changed };
  const { seq } = outgoing.write;

  const saved = await store
    .change(
      async ({ writes }) => {
        // It may have been discarded meanwhile, or found its owner.
        const stored = await writes.get(seq);
        const write = stored && { ...stored, ...changed };
        if (write) await writes.put(write);
        return write;
      },
      { routine: true, expendable: true },
    )
    .catch(report);
  if (saved && upload.sentBytes !== before.sentBytes) store.announce('write-progress', saved);
}
