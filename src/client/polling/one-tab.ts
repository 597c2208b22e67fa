/**
 * Runs `lead` in one visible tab at a time, among those that ask under this name, until `signal` aborts. The
 * signal given to `lead` aborts when its tab is hidden. Without tabs or Web Locks, each caller leads for itself.
 */
export function leadWhileVisible(
  name: string,
  signal: AbortSignal,
  lead: (term: AbortSignal) => Promise<void>,
): void {
  const page = globalThis.document as Document | undefined;
  let term: AbortController | undefined;

  function follow(): void {
    if (signal.aborted || page?.hidden) {
      // A hidden tab must let go: the browser slows its timers, and may freeze it.
      term?.abort();
      term = undefined;
    } else if (!term) {
      term = new AbortController();
      const { signal } = term;
      const locks = page && navigator.locks;
      if (!locks) return void lead(signal);
      // A sandboxed frame is refused the lock.
      locks
        .request(name, { signal }, () => lead(signal))
        .catch(() => (signal.aborted ? undefined : lead(signal)));
    }
  }

  page?.addEventListener('visibilitychange', follow, { signal });
  signal.addEventListener('abort', follow);
  follow();
}
