import { HoldfastError } from '../core/errors.js';

export interface Place {
  script: URL;
  scope: string;
}

export function withoutQuery(url: URL | string): string {
  return String(url).replace(/[?#].*/, '');
}

/** Where the worker is and what it will control, or the reason why this page cannot have one. */
export function locate(worker: string, scopeOption: string | undefined): Place {
  if (globalThis.isSecureContext === false) {
    throw new HoldfastError(
      'insecure',
      `Browsers allow no service worker on ${location.origin}.`,
      'Serve the site over https, or from localhost.',
    );
  }
  if (!globalThis.navigator?.serviceWorker) {
    throw new HoldfastError(
      'unsupported',
      'There are no service workers here.',
      'Carry on without Holdfast: fetch works as usual.',
    );
  }
  const script = new URL(worker, document.baseURI);
  if (script.origin !== location.origin) {
    throw new HoldfastError(
      'worker-url',
      `The worker ${withoutQuery(script)} is not on this page's origin.`,
      `Serve a copy of the file from ${location.origin}.`,
    );
  }
  const scope = withoutQuery(scopeOption ? new URL(scopeOption, document.baseURI) : new URL('./', script));
  if (!location.href.startsWith(scope)) {
    throw new HoldfastError(
      'scope',
      `This page is outside the worker's scope, ${scope}.`,
      "Move the worker's file to a folder that holds every page.",
    );
  }
  return { script, scope };
}
