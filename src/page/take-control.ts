import { withoutQuery } from '../core/url-parts.js';
import { within } from '../link/deadline.js';
import { CLAIM } from '../link/protocol.js';
import { activated, until } from './until.js';
import { applyUpdate } from './update.js';

/** How long the active worker gets to answer before the page looks for a newer one. */
const STRANGER_WAIT_MS = 3000;

/**
 * Resolves with a worker that speaks our protocol, once it controls the page. A new version normally waits to be
 * applied, but nobody could apply it over an active worker that is not Holdfast, or speaks another protocol.
 */
export async function takeControl(
  registration: ServiceWorkerRegistration,
  hello: (worker: ServiceWorker) => Promise<void>,
): Promise<ServiceWorker> {
  const { serviceWorker } = navigator;
  const { active: holder, waiting } = registration;
  if (holder && waiting && withoutQuery(holder.scriptURL) !== withoutQuery(waiting.scriptURL))
    await applyUpdate(registration);

  const worker = (registration.active ?? registration.waiting ?? registration.installing) as ServiceWorker;
  await activated(worker);

  const greeting = hello(worker);
  const answered = greeting.then(
    () => true,
    () => false,
  );
  if (!(await within(STRANGER_WAIT_MS, answered, () => false))) {
    if (!registration.waiting)
      await within(STRANGER_WAIT_MS, registration.update(), () => {}).catch(() => {});
    await applyUpdate(registration);
  }
  const active = registration.active ?? worker;
  await (active === worker ? greeting : hello(active));

  if (serviceWorker.controller !== active) active.postMessage(CLAIM);
  return until(
    [serviceWorker],
    'controllerchange',
    () => serviceWorker.controller === registration.active && registration.active,
  );
}
