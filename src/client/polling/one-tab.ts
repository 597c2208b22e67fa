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

  function syncWithVisibility(): void {
    if (signal.aborted || page?.hidden) {
      // A hidden tab must let go: the browser slows its timers, and may freeze it.
      leadership?.abort();
      leadership = undefined;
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
  signal.addEventListener('abort', syncWithVisibility);
  syncWithVisibility();
}
