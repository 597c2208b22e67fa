import { fromReport, HoldfastError } from '../core/errors.js';
import { withoutQuery } from '../core/url-parts.js';
import type { Bus } from '../link/bus.js';
import { within } from '../link/deadline.js';
import type { Place } from './locate.js';
import { isUntrusted, trusted } from './script-url.js';
import { installed } from './until.js';

/** A failing worker's broadcast may arrive just after the browser's own rejection. */
const REASON_WAIT_MS = 500;

/** Refuses to take a scope from another script's worker, or to run in a page that a narrower scope holds. */
function checkHolder(held: ServiceWorkerRegistration, { script, scope }: Place, replace: boolean): void {
  const holder = withoutQuery((held.installing ?? held.waiting ?? held.active)?.scriptURL ?? script);
  if (held.scope.length > scope.length) {
    throw new HoldfastError(
      'scope-taken',
      `This page belongs to ${holder}, with the narrower scope ${held.scope}.`,
      'Unregister that worker, or add Holdfast to it.',
    );
  }
  if (held.scope === scope && holder !== withoutQuery(script) && !replace) {
    throw new HoldfastError(
      'scope-taken',
      `The worker ${holder} holds the scope ${scope}.`,
      'Add Holdfast to that worker and name it (data-worker), or replace it (data-replace, or replace: true).',
    );
  }
}

async function registerScript({ script, scope }: Place, bus: Bus): Promise<ServiceWorkerRegistration> {
  const reason = new Promise<HoldfastError>((resolve) => {
    bus.on('install-error', (report) => resolve(fromReport(report)));
  });
  try {
    const registration = await navigator.serviceWorker.register(trusted(script.href), { scope });
    if (!registration.installing || (await installed(registration.installing))) return registration;
    throw new Error('its install event failed');
  } catch (cause) {
    throw await within(
      REASON_WAIT_MS,
      reason,
      () =>
        new HoldfastError(
          'worker-failed',
          `The worker ${withoutQuery(script)} could not be registered: ${(cause as Error).message}.`,
          isUntrusted(cause as Error)
            ? "Add holdfast to the trusted-types of the page's Content-Security-Policy, or let its default policy pass this URL."
            : 'Check that this URL serves JavaScript, with no redirect, and that the script runs without an error.',
          cause,
        ),
    );
  }
}

/** Resolves with a registration that has an installed worker, or rejects with the worker's own reason. */
export async function install(place: Place, replace: boolean, bus: Bus): Promise<ServiceWorkerRegistration> {
  const { script, scope } = place;
  // Where storage is blocked this rejects, and so will register, with a better message.
  const held = await navigator.serviceWorker.getRegistration().catch(() => undefined);
  if (held) checkHolder(held, place, replace);

  const registering = registerScript(place, bus);
  if (held?.scope !== scope || withoutQuery(held.active?.scriptURL ?? '') !== withoutQuery(script))
    return registering;
  // This script already serves the scope. A changed configuration is an update, which needs a network and a go-ahead.
  registering.catch(() => {});
  return held;
}
