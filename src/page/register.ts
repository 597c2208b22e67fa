import { fields, flag, optional, positive, text } from '../core/config/check.js';
import { HoldfastError } from '../core/errors.js';
import { createBus } from '../link/bus.js';
import { callWorker } from '../link/call-worker.js';
import { within } from '../link/deadline.js';
import type { PageFacts } from '../link/protocol.js';
import { checkBrowser } from './browser.js';
import { watchEarlyReads } from './early-reads.js';
import { helpRouter } from './help-router.js';
import { createHoldfast, type Holdfast } from './holdfast.js';
import { install } from './install.js';
import { locate } from './locate.js';
import { checkScriptUrl, type TrustedUrl } from './script-url.js';
import { takeControl } from './take-control.js';
import { tellAddressWhenAsked } from './tell-address.js';

export interface RegisterOptions {
  /** The worker script's URL, on the page's origin: a string, or a `TrustedScriptURL`. */
  worker: string | TrustedUrl;
  /** Default: the script's folder. */
  scope?: string;
  /** Who is signed in as this page loads, with `null` for nobody. Leave it out if you call `signIn` yourself. */
  user?: string | null;
  /** Takes the scope from another script's worker. Default: false. */
  replace?: boolean;
  /** The deadline of registering, and of every later call. Default: 30,000. */
  timeoutMs?: number;
}

/** A page from the browser's cache names the user of that time. On Back and Forward, it may be of any age. */
function pageFacts(): [PageFacts['mayBeOld'], PageFacts['tag']] {
  const [entry] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  const mayBeCached = entry?.transferSize === 0;
  const tag = document.querySelector('script[data-user]') && {
    url: entry?.name ?? location.href,
    mayBeCached,
  };
  return [entry?.type === 'back_forward' && !entry.transferSize, tag ?? undefined];
}

/**
 * Registers the worker, and resolves once it controls this page. If it rejects, the app's fetches go on without it.
 *
 * @example
 * const hf = await register({ worker: '/sw.js' });
 * const waiting = await hf.outbox.list();
 */
export async function register(options: RegisterOptions): Promise<Holdfast> {
  checkBrowser();
  const { worker, scope, user, replace, timeoutMs } = fields(options, 'options', {
    worker: checkScriptUrl,
    scope: optional(text),
    user: optional((id, path) => (id === null ? null : text(id, path))),
    replace: optional(flag, false),
    timeoutMs: optional(positive, 30_000),
  });
  const place = locate(worker, scope);
  const bus = createBus(place.scope);
  const reportEarlyReads = watchEarlyReads();
  tellAddressWhenAsked();
  helpRouter();

  async function connect(): Promise<Holdfast> {
    const registration = await install(place, replace, bus);
    const active = await takeControl(registration, (candidate) =>
      callWorker(candidate, timeoutMs, 'hello', []),
    );
    await callWorker(active, timeoutMs, 'connect', [user, ...pageFacts()]);
    // A worker with no cache, or of an earlier version, refuses the call.
    reportEarlyReads((reads) => callWorker(active, timeoutMs, 'keepEarlyReads', [reads]).catch(() => {}));
    return createHoldfast(registration, bus, timeoutMs);
  }

  return within(timeoutMs, connect(), () => {
    throw new HoldfastError(
      'deadline',
      `The worker ${place.script.pathname} did not take control within ${timeoutMs} ms.`,
      'Check that the server answers for it, and that it calls createWorker(...).listen().',
    );
  });
}
