import { HoldfastError } from '../core/errors.js';
import type { Bus } from '../link/bus.js';
import { after, within } from '../link/deadline.js';
import { ACTIVATE, BYPASS } from '../link/protocol.js';
import { trusted } from './script-url.js';
import { activated, installed } from './until.js';

const FIRST_REMINDER_MS = 500;

export interface UpdateApi {
  /** True while a new version is installed and waits to take over. */
  readonly waiting: boolean;
  /** Asks the server for a new version. Resolves with `waiting`. */
  check(): Promise<boolean>;
  /** Lets the waiting version take over, in every tab. Resolves with false if there was none. */
  apply(): Promise<boolean>;
}

async function nextVersion(registration: ServiceWorkerRegistration): Promise<ServiceWorker | null> {
  const { installing } = registration;
  return installing && (await installed(installing)) ? installing : registration.waiting;
}

/**
 * Chromium stops the old version once, to make way. A request or a call that comes just then starts it again, and the
 * update waits for up to five minutes. It tries anew whenever a client opens in the scope, even one that never runs.
 */
function remindBrowser(scope: string, worker: ServiceWorker, inMs: number): void {
  after(inMs, () => {
    const { state, scriptURL } = worker;
    if (state !== 'installed') return;
    // Any URL in the scope will do, and the page's Content-Security-Policy is known to allow the script's.
    new Worker(trusted((scriptURL.startsWith(scope) ? scriptURL : scope) + BYPASS)).terminate();
    remindBrowser(scope, worker, inMs * 1.5);
  });
}

export async function applyUpdate(registration: ServiceWorkerRegistration): Promise<boolean> {
  const worker = await nextVersion(registration);
  if (!worker) return false;
  worker.postMessage(ACTIVATE);
  remindBrowser(registration.scope, worker, FIRST_REMINDER_MS);
  return activated(worker);
}

/** Every tab watches the registration itself, so each learns of a new version whichever found it. */
export function watchUpdates(
  registration: ServiceWorkerRegistration,
  bus: Bus,
  timeoutMs: number,
): UpdateApi {
  async function follow(worker: ServiceWorker | null): Promise<void> {
    if (!worker) return;
    if (worker !== registration.waiting) {
      if (!(await installed(worker))) return;
      bus.emitHere('update', { state: 'waiting' });
    }
    if (await activated(worker)) bus.emitHere('update', { state: 'applied' });
  }
  registration.addEventListener('updatefound', () => follow(registration.installing));
  follow(registration.installing);
  follow(registration.waiting);

  function inTime(work: () => Promise<boolean>): Promise<boolean> {
    return within(timeoutMs, work(), () => {
      throw new HoldfastError(
        'deadline',
        `The update did not finish within ${timeoutMs} ms.`,
        'It goes on once running requests end: listen for the update event.',
      );
    });
  }

  return {
    get waiting() {
      return registration.waiting !== null;
    },
    check: () =>
      inTime(async () => {
        await registration.update().catch((cause) => {
          throw new HoldfastError(
            'worker-failed',
            `${cause.message}.`,
            'The current version goes on.',
            cause,
          );
        });
        return (await nextVersion(registration)) !== null;
      }),
    apply: () => inTime(() => applyUpdate(registration)),
  };
}
