export type InLane = <T>(job: () => Promise<T>) => Promise<T>;

/** Makes a function that runs jobs in the order given, at most `limit` of them at once. */
export function fewAtATime(limit: number): InLane {
  const waiting: (() => void)[] = [];
  let running = 0;

  return async (job) => {
    if (running < limit) running++;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await job();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else running--;
    }
  };
}
