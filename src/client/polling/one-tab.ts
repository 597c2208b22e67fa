/** A page that is still there this long after it began to leave has stayed, as it does for a download. */
const LEAVING_MS = 3000;

/**
 * Runs `lead` in one visible tab at a time, among those that ask under this name, until `signal` aborts. The
 * signal given to `lead` aborts when its tab is hidden. Without tabs or Web Locks, each caller leads for itself.
 */
export function leadWhileVisible(
  name: string,
  signal: AbortSignal,
  lead: (leadership: AbortSignal) => Promise<void>,
): void {
  const page = globalThis.document as Document | undefined;
  let leadership: AbortController | undefined;

  function stepDown(): void {
    leadership?.abort();
    leadership = undefined;
  }

  /** Firefox keeps a page out of the back/forward cache if it has a lock, and looks before it hides the page. */
  function onLeaving(): void {
    stepDown();
    setTimeout(syncWithVisibility, LEAVING_MS);
  }

  function syncWithVisibility(): void {
    if (signal.aborted || page?.hidden) {
      // A hidden tab must let go: the browser slows its timers, and may freeze it.
      stepDown();
    } else if (!leadership) {
      leadership = new AbortController();
      const { signal } = leadership;
      const locks = page && navigator.locks;
      if (!locks) return void lead(signal);
      // A sandboxed frame is refused the lock.
      locks
        .request(name, { signal }, () => lead(signal))
        .catch(() => (signal.aborted ? undefined : lead(signal)));
    }
  }

  page?.addEventListener('visibilitychange', syncWithVisibility, { signal });
  page?.defaultView?.addEventListener('beforeunload', onLeaving, { signal });
  signal.addEventListener('abort', syncWithVisibility);
  syncWithVisibility();
}
