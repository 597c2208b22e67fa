import { argument, fields } from '../core/config/check.js';
import type { Holdfast } from '../page/holdfast.js';
import { checkHoldfast } from '../ui/check-holdfast.js';
import { verdictOf } from './explain.js';
import { duration, shortUrl } from './format.js';
import { onProblem } from './recording.js';
import { createRedact, type RedactOptions, redactChecks } from './redact.js';

/**
 * Writes a line to the console for each request as it ends, and a warning for each failure that no caller hears of.
 * Returns the function that stops it.
 *
 * @example
 * const stop = logRequests(hf);
 */
export function logRequests(hf: Holdfast, options: RedactOptions = {}): () => void {
  argument(checkHoldfast, hf, 'hf');
  const redact = createRedact(fields(options, 'options', redactChecks()));
  const ended = new Set<string>();

  const stopRequests = hf.on('request', (trace) => {
    // Work behind the answer, such as a revalidation, sends the trace again.
    if (trace.durationMs === undefined || ended.has(trace.id)) return;
    if (ended.add(trace.id).size > 1000) ended.delete(ended.values().next().value as string);
    const shown = redact(trace);
    const { label, why } = verdictOf(shown);
    const parts = [
      shown.method,
      shortUrl(shown.url),
      shown.status,
      label,
      duration(trace.durationMs),
      why && `(${why})`,
    ];
    // As the first argument, a URL's %c or %d would be read as a format.
    console.info('[holdfast]', parts.filter(Boolean).join(' '));
  });
  const stopProblems = onProblem(hf, (type, detail) => console.warn('[holdfast]', type, redact(detail)));

  return () => {
    stopRequests();
    stopProblems();
  };
}
