import { HoldfastError } from '../core/errors.js';

/** The last of what we need to reach Safari, Chrome or Firefox. A browser with these has the rest. */
function missingFeature(): string | undefined {
  if (!globalThis.navigator?.serviceWorker) return 'service workers';
  if (!navigator.locks) return 'Web Locks';
  if (!globalThis.BroadcastChannel) return 'BroadcastChannel';
  if (!globalThis.structuredClone) return 'structuredClone';
  if (!AbortSignal.prototype.throwIfAborted) return 'AbortSignal.throwIfAborted';
  return 'findLast' in [] ? undefined : 'Array.findLast';
}

/** The error for a browser that cannot have Holdfast. An insecure page hides what its browser has, so it gets none. */
export function whyUnsupported(): HoldfastError | undefined {
  if (globalThis.isSecureContext === false) return undefined;
  const missing = missingFeature();
  return missing === undefined
    ? undefined
    : new HoldfastError(
        'unsupported',
        `There is no support for ${missing} here. Holdfast needs Safari 15.4, Chrome 100, Firefox 115 or later.`,
        'Carry on without it: fetch works as usual.',
      );
}

/** Throws the reason why this page cannot have Holdfast. It runs before all else, so it must use nothing new. */
export function checkBrowser(): void {
  if (globalThis.isSecureContext === false) {
    throw new HoldfastError(
      'insecure',
      `Browsers allow no service worker on ${location.origin}.`,
      'Serve the site over https, or from localhost.',
    );
  }
  const unsupported = whyUnsupported();
  if (unsupported) throw unsupported;
}
