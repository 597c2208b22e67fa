import { laneOf, type Write } from '../rules/write.js';
import type { Drains } from '../sending/drains.js';
import type { OutboxState } from '../state.js';

/**
 * An upload may belong to something that an earlier write creates, so it does not begin before the writes that it
 * would have followed without a lane of its own. This sends them, and gives one that is still waiting after that.
 */
export async function sendEarlierWrites(
  { store, passed, flights, waitingPages }: OutboxState,
  drainUpTo: Drains['drainUpTo'],
  { user, url, seq }: Write,
): Promise<Write | undefined> {
  function findEarlier(): Promise<Write | undefined> {
    return store.change(
      async (tx) => {
        let cursor = await passed.firstFree(tx, laneOf(user, url));
        // First attempts run side by side for as long as their pages wait.
        while (cursor && flights.has(cursor.primaryKey) && waitingPages.has(cursor.primaryKey))
          cursor = await cursor.continue();
        return cursor && cursor.primaryKey < seq ? cursor.value : undefined;
      },
      { routine: true },
    );
  }

  const earlier = await findEarlier();
  return earlier && drainUpTo(earlier).then(findEarlier);
}
