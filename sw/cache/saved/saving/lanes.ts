/** Runs work once a lane is free, in the order given. */
export type InLane = <T>(work: () => Promise<T>) => Promise<T>;

export function createLanes(count: number): InLane {
  const waiting: (() => void)[] = [];
  let free = count;
  return async (work) => {
    if (free) free--;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else free++;
    }
  };
}
