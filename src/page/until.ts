/** Resolves with what `look` finds, trying now and again after each event of `type` on the targets. */
export function until<T>(
  targets: EventTarget[],
  type: string,
  look: () => T | false | null | undefined,
): Promise<T> {
  return new Promise((resolve) => {
    const done = new AbortController();
    function check(): void {
      const found = look();
      if (!found) return;
      done.abort();
      resolve(found);
    }
    for (const target of targets) target.addEventListener(type, check, { signal: done.signal });
    check();
  });
}

/** Resolves once a worker has installed or failed to: true if it installed. */
export async function installed(worker: ServiceWorker): Promise<boolean> {
  await until([worker], 'statechange', () => !/^(parsed|installing)$/.test(worker.state));
  return worker.state !== 'redundant';
}

/** Resolves once a worker is in charge or never will be: true if it is. */
export async function activated(worker: ServiceWorker): Promise<boolean> {
  await until([worker], 'statechange', () => /^(activated|redundant)$/.test(worker.state));
  return worker.state === 'activated';
}
