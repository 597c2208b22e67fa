import { backoffMs } from '../../core/backoff.js';
import { callable, fields, optional, positive, text } from '../../core/config/check.js';
import { HoldfastError } from '../../core/errors.js';
import { openChannel } from '../../link/channel.js';
import { notify, report } from '../call/notify.js';
import { pause } from '../call/pause.js';
import { leadWhileVisible } from './one-tab.js';

/** An error as it crosses between tabs, with a `ClientError`'s plain fields. */
export type PollError = Error & { code?: string; status?: number; retryAfterMs?: number };

export interface PollOptions<Data> {
  /** Tabs that poll under one name share the work. Put in it whatever changes the data, such as the user. */
  name: string;
  /** From the end of one run to the start of the next, give or take a tenth. */
  intervalMs: number;
  /** Failures double the wait, up to this. Default: 5 minutes, or `intervalMs` if that is longer. */
  maxMs?: number;
  /** Runs in one tab. Its result must survive `structuredClone`: return `data`, not the response. */
  run(signal: AbortSignal): Promise<Data>;
  /** Runs in every tab. */
  onData(data: Data): void;
  /** Runs in every tab. Default: the error is logged. */
  onError?(error: PollError): void;
}

type RunOutcome<Data> = { data: Data } | { error: PollError };
/** A run's outcome, with what the next tab to lead needs to carry on the schedule. */
type RunReport<Data> = RunOutcome<Data> & { failures: number; waitMs: number; isRepeat?: boolean };

const JOINED = 'joined';

/**
 * Polls in one visible tab for all of them, and not at all while every tab is hidden. Returns the function that
 * stops this tab's part.
 *
 * @example
 * const stop = poll({
 *   name: 'alerts',
 *   intervalMs: 30_000,
 *   run: async (signal) => (await api.get('/alerts', { signal, timeoutMs: 10_000 })).data,
 *   onData: showAlerts,
 * });
 */
export function poll<Data>(options: PollOptions<Data>): () => void {
  const { name, intervalMs, maxMs, run, onData, onError } = fields(options, 'options', {
    name: text,
    intervalMs: positive,
    maxMs: optional(positive, 300_000),
    run: callable<PollOptions<Data>['run']>,
    onData: callable<PollOptions<Data>['onData']>,
    onError: optional(callable<(error: PollError) => void>, report),
  });
  const key = `holdfast:poll:${name}`;
  const lifetime = new AbortController();
  const channel = globalThis.document && navigator.locks ? openChannel(key, hear, join) : undefined;
  let last: RunReport<Data> | undefined;
  let dueAt = 0;
  let currentPause: AbortController | undefined;

  function broadcast(runReport: RunReport<Data>): void {
    channel?.post('error' in runReport ? { ...runReport, error: toPlainError(runReport.error) } : runReport);
  }

  function applyReport(runReport: RunReport<Data>): void {
    last = runReport;
    dueAt = Date.now() + runReport.waitMs;
    if ('error' in runReport) notify(onError, runReport.error);
    else notify(onData, runReport.data);
  }

  function schedule(outcome: RunOutcome<Data>): RunReport<Data> {
    const { random } = Math;
    if ('data' in outcome) return { ...outcome, failures: 0, waitMs: intervalMs * (0.9 + random() / 5) };
    const failures = (last?.failures ?? 0) + 1;
    const ownMs = backoffMs({ attempt: failures + 1, baseMs: intervalMs, maxMs, random });
    const askedMs = Math.max(intervalMs, outcome.error.retryAfterMs ?? 0) * (1 + random() / 10);
    return { ...outcome, failures, waitMs: Math.max(ownMs, askedMs) };
  }

  async function attempt(signal: AbortSignal): Promise<RunOutcome<Data>> {
    try {
      const data = await run(signal);
      return { data: channel ? cloned(data) : data };
    } catch (error) {
      return { error: error instanceof Error ? error : new Error(String(error)) };
    }
  }

  async function lead(leadership: AbortSignal): Promise<void> {
    // A `run` that ignores its signal must not keep the lock in a hidden tab.
    let abandon = (): void => {};
    leadership.addEventListener('abort', () => {
      currentPause?.abort();
      abandon();
    });
    while (!leadership.aborted) {
      // Bounded, in case the clock has been set back.
      const waitMs = Math.min(dueAt - Date.now(), last?.waitMs ?? 0);
      if (waitMs > 0) {
        const awaited = dueAt;
        currentPause = new AbortController();
        await pause(waitMs, currentPause.signal);
        if (leadership.aborted || dueAt !== awaited) continue;
      }
      const outcome = await new Promise<RunOutcome<Data> | undefined>((resolve) => {
        abandon = () => resolve(undefined);
        attempt(leadership).then(resolve);
      });
      if (!outcome) return;
      const runReport = schedule(outcome);
      broadcast(runReport);
      applyReport(runReport);
      // Lets timers and input in, however short the interval.
      await pause(0, leadership);
    }
  }

  function hear(runReport: RunReport<Data> | typeof JOINED): void {
    if (runReport === JOINED) last && broadcast({ ...last, waitMs: dueAt - Date.now(), isRepeat: true });
    else if (!(runReport.isRepeat && last))
      applyReport(
        'error' in runReport
          ? { ...runReport, error: Object.assign(new Error(), runReport.error) }
          : runReport,
      );
  }

  /** Asks the other tabs for the latest outcome: at the start, and after a stay in the back/forward cache. */
  function join(): void {
    last = undefined;
    channel?.post(JOINED);
  }
  join();

  // Failures that came of being offline say nothing about the server.
  function onOnline(): void {
    if (!last || !('error' in last) || last.error.retryAfterMs) return;
    last.failures = 0;
    dueAt = Math.min(dueAt, Date.now() + Math.random() * Math.min(intervalMs, 2000));
    currentPause?.abort();
  }
  globalThis.addEventListener?.('online', onOnline, { signal: lifetime.signal });

  leadWhileVisible(key, lifetime.signal, lead);
  return () => {
    lifetime.abort();
    channel?.close();
  };
}

function toPlainError({ name, message, code, status, retryAfterMs }: PollError): PollError {
  return { name, message, code, status, retryAfterMs };
}

function cloned<Data>(data: Data): Data {
  try {
    return structuredClone(data);
  } catch (cause) {
    throw new HoldfastError(
      'argument',
      "A poll's result cannot cross to other tabs.",
      'Return plain data.',
      cause,
    );
  }
}
