import type { Events, RequestTrace } from '../link/events.js';
import type { Holdfast } from '../page/holdfast.js';
import type { Redact } from './redact.js';

const PROBLEMS = ['error', 'install-error', 'cache-error', 'write-failed', 'write-refused'] as const;
const MAX_PROBLEMS = 50;

export interface Recorded extends RequestTrace {
  /** How many replays that failed alike this one stands for. */
  times?: number;
}

/** What has happened since the inspector was mounted. It is redacted as it comes in. */
export interface Recording {
  /** Oldest first. */
  requests(): Recorded[];
  problems(): { at: number; type: string; detail: unknown }[];
  clear(): void;
  stop(): void;
}

export function onEach<Type extends keyof Events>(
  hf: Holdfast,
  types: readonly Type[],
  listener: (type: Type, detail: Events[Type]) => void,
): () => void {
  const stops = types.map((type) => hf.on(type, (detail) => listener(type, detail)));
  return () => {
    for (const stop of stops) stop();
  };
}

export function onProblem(hf: Holdfast, listener: (type: string, detail: unknown) => void): () => void {
  return onEach(hf, PROBLEMS, listener);
}

function replayFailure({ replay, method, url, status = 0, error }: RequestTrace): string | undefined {
  return replay && (error || status >= 400) ? `${method} ${url} ${error ?? status}` : undefined;
}

export function record(hf: Holdfast, redact: Redact, maxRequests: number): Recording {
  const requests = new Map<string, Recorded>();
  let problems: ReturnType<Recording['problems']> = [];
  /** Keeps a request that was dropped from coming back with its next step. */
  let since = 0;

  function clear(): void {
    requests.clear();
    problems = [];
    since = Date.now();
  }

  /** Offline, a write is tried every second or so, which would soon push everything else out. */
  function fold(latest: Recorded): void {
    const failure = replayFailure(latest);
    const earlier =
      failure && [...requests.values()].find((other) => other !== latest && replayFailure(other) === failure);
    if (!earlier) return;
    requests.delete(earlier.id);
    latest.times = (earlier.times ?? 1) + 1;
  }

  function add(trace: RequestTrace): void {
    const late = trace.startedAt < since && Date.now() >= since;
    if (late && !requests.has(trace.id)) return;
    const latest = { times: requests.get(trace.id)?.times, ...redact(trace) };
    requests.set(trace.id, latest);
    fold(latest);
    if (requests.size <= maxRequests) return;
    const [oldest, next] = [...requests.values()] as [RequestTrace, RequestTrace];
    requests.delete(oldest.id);
    since = next.startedAt;
  }

  function interrupt(): void {
    for (const trace of requests.values()) {
      if (trace.durationMs === undefined) trace.error = 'The worker was stopped before this request ended';
    }
  }

  const stops = [
    hf.on('request', add),
    hf.on('start', interrupt),
    // One user's URLs are not for the next to see.
    hf.on('user', clear),
    onProblem(hf, (type, detail) => {
      problems = [...problems, { at: Date.now(), type, detail: redact(detail) }].slice(-MAX_PROBLEMS);
    }),
  ];

  return {
    requests: () => [...requests.values()],
    problems: () => problems,
    clear,
    stop() {
      for (const stop of stops) stop();
    },
  };
}
