import type { Act } from '../link/router-messages.js';

const ACTS = ['click', 'submit', 'input', 'keydown', 'pointerup', 'drop'];
const ACT_LASTS_MS = 5000;
/** "Sign off" is left out, as it often approves a piece of work. */
const LOGOUT = /^\s*(log ?(out|off)|sign ?out)\s*$/i;

/**
 * Next does not say whether an action reads or writes, and a page reads by itself, while a write follows something
 * that the person did. Returns the function that says what they have just done at this address.
 */
export function watchActs(): () => Act {
  let act: { kind: Act; path: string } | undefined;

  function onAct({ target, submitter }: Partial<SubmitEvent>): void {
    const button = (submitter ?? (target as Element)).closest?.('button');
    const kind: Act = LOGOUT.test(button?.textContent ?? '') ? 'sign-out' : 'other';
    const latest = { kind, path: location.pathname };
    act = latest;
    function forget(): void {
      if (act === latest) act = undefined;
    }
    // The time runs only once the app's own listeners have finished, which `confirm()` may hold up for long.
    setTimeout(() => setTimeout(forget, ACT_LASTS_MS));
  }

  for (const type of ACTS) addEventListener(type, onAct, { capture: true, passive: true });
  return () => (act?.path === location.pathname ? act.kind : 'none');
}
