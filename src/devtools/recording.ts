import type { Events, RequestTrace } from '../link/events.js';
import type { Holdfast } from '../page/holdfast.js';
import type { Redact } from './redact.js';

const PROBLEMS = ['error', 'install-error', 'cache-error', 'write-failed', 'write-refused'] as const;
const MAX_PROBLEMS = 50;

/** What has happened since the inspector was mounted. It is redacted as it comes in. */
export interface Recording {
  /** Oldest first. */
  requests(): RequestTrace[];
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

export function record(hf: Holdfast, redact: Redact, maxRequests: number): Recording {
  const requests = new Map<string, RequestTrace>();
  let problems: ReturnType<Recording['problems']> = [];
  /** Keeps a request that was dropped from coming back with its next step. */
  let since = 0;

  function clear(): void {
    requests.clear();
    problems = [];
    since = Date.now();
  }

  function add(trace: RequestTrace): void {
    const late = trace.startedAt < since && Date.now() >= since;
    if (late && !requests.has(trace.id)) return;
    requests.set(trace.id, redact(trace));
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
