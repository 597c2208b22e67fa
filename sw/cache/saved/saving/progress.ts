import type { SaveProgress } from '../../../../src/link/api/saved.js';
import type { Bus } from '../../../../src/link/bus.js';
import type { Job } from '../rules/outcome.js';

const REPORT_EVERY_MS = 100;

export interface Progress {
  readonly now: SaveProgress;
  add(field: 'done' | 'bytes', amount: number): void;
  /** Reports what has not been yet. */
  flush(): void;
}

/** Counts a job's progress, and tells the pages of it now and then, until `signal` aborts. */
export function createProgress({ name, urls }: Job, bus: Bus, signal: AbortSignal): Progress {
  const now = { name, done: 0, total: urls.length, bytes: 0 };
  let timer: ReturnType<typeof setTimeout> | undefined;

  function flush(): void {
    if (timer === undefined) return;
    clearTimeout(timer);
    timer = undefined;
    if (!signal.aborted) bus.emit('save-progress', { ...now });
  }

  return {
    now,
    flush,
    add(field, amount) {
      now[field] += amount;
      timer ??= setTimeout(flush, REPORT_EVERY_MS);
    },
  };
}
