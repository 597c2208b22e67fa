import { within } from '../../../src/link/deadline.js';
import type { Drains } from './drains.js';

declare const self: { registration: { sync?: { register(tag: string): Promise<void> } } };

const TAG = 'holdfast-outbox';
/** Chromium gives a sync event three minutes. With a page open, a drain may go on for longer. */
const MAX_EVENT_MS = 170_000;

/** Background Sync is an extra: it is missing or switched off in many browsers, and the other triggers always run. */
export interface BackgroundSync {
  /** Asks for a sync event. The browser only allows that while a tab is open. */
  ask(): void;
  onSync(tag: string, lastChance: boolean): Promise<void>;
}

export function createBackgroundSync(drains: Drains): BackgroundSync {
  /** True only while an event is sure to come that has not begun yet. */
  let asked = false;

  function ask(): Promise<void> | undefined {
    if (asked) return undefined;
    asked = true;
    return self.registration.sync?.register(TAG).catch(() => {
      asked = false;
    });
  }

  return {
    ask,
    async onSync(tag, lastChance) {
      if (tag !== TAG) return;
      asked = false;
      await within(MAX_EVENT_MS, drains.drainAll('signal'), () => {});
      if (drains.dueInMs() === Infinity) return;
      // The browser is about to drop the tag. Asked for again, it gets new attempts.
      if (lastChance) await ask();
      throw new Error('Writes are still waiting.');
    },
  };
}
