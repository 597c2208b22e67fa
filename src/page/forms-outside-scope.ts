import { HoldfastError, toReport } from '../core/errors.js';
import type { Bus } from '../link/bus.js';
import type { Call } from './call.js';

/**
 * A `fetch` goes to the worker of its page, but a form goes to the worker of its action. So a form that posts to an
 * outbox route outside the scope cannot be queued, and the developer should hear of that before a user does.
 */
export async function reportFormsOutsideScope(call: Call, bus: Bus, scope: string): Promise<void> {
  if (document.readyState === 'loading')
    await new Promise((resolve) => addEventListener('DOMContentLoaded', resolve));
  // A field named "action" hides the form's own property.
  const actions = [...document.querySelectorAll('form[method=post i], form[method=post i] [formaction]')].map(
    (element) =>
      new URL(element.getAttribute('formaction') ?? element.getAttribute('action') ?? '', document.baseURI)
        .href,
  );
  for (const action of new Set(actions)) {
    if (
      action.startsWith(scope) ||
      !(await call<{ outbox: boolean }>('route', action, { method: 'POST' }))?.outbox
    )
      continue;
    const error = new HoldfastError(
      'scope',
      `A form that posts to ${action} cannot be queued: it is outside the scope ${scope}.`,
      'Serve the worker from a folder that covers both, or send the form with fetch.',
    );
    console.error(error);
    bus.emitHere('error', toReport(error));
  }
}
