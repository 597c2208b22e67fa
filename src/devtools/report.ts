import type { Holdfast } from '../page/holdfast.js';
import type { Recording } from './recording.js';
import type { Redact } from './redact.js';

/** A report is most wanted when something is broken, so a part that cannot be read gives its error instead. */
export async function writeReport(
  hf: Holdfast,
  recording: Recording,
  redact: Redact,
  redacted: boolean,
): Promise<string> {
  const asked = {
    storage: hf.storage(),
    metrics: hf.metrics(),
    cacheStats: hf.cache.stats(),
    cacheEntries: hf.cache.entries(),
    // `list` has no headers and no bodies, so a redacted report never even reads them.
    outbox: redacted ? hf.outbox.list() : hf.outbox.export(),
    budgets: hf.budgets.list(),
    breakers: hf.breakers.list(),
  };
  const parts = await Promise.all(
    Object.entries(asked).map(async ([name, part]) => [
      name,
      await part.catch((error) => ({ error: String(error) })),
    ]),
  );
  const report = {
    createdAt: new Date().toISOString(),
    redacted,
    userAgent: navigator.userAgent,
    online: navigator.onLine,
    updateWaiting: hf.update.waiting,
    ...redact({ page: location.href, ...Object.fromEntries(parts) }),
    requests: recording.requests(),
    problems: recording.problems(),
  };
  return JSON.stringify(report, null, 2);
}

export function download(json: string): void {
  const href = URL.createObjectURL(new Blob([json], { type: 'application/json' }));
  Object.assign(document.createElement('a'), { href, download: 'holdfast-report.json' }).click();
  // Safari reads the Blob after the click has returned.
  setTimeout(URL.revokeObjectURL, 60_000, href);
}
