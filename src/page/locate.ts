import { HoldfastError } from '../core/errors.js';
import { withoutQuery } from '../core/url-parts.js';

export interface Place {
  script: URL;
  scope: string;
}

/** Where the worker is and what it will control, or the reason why it cannot control this page. */
export function locate(worker: string, scopeOption: string | undefined): Place {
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
