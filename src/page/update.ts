import { HoldfastError } from '../core/errors.js';
import type { Bus } from '../link/bus.js';
import { within } from '../link/deadline.js';
import { ACTIVATE } from '../link/protocol.js';
import { activated, installed } from './until.js';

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

export async function applyUpdate(registration: ServiceWorkerRegistration): Promise<boolean> {
  const worker = await nextVersion(registration);
  worker?.postMessage(ACTIVATE);
  return worker !== null && activated(worker);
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
