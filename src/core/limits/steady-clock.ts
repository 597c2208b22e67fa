/** What one process's clocks show: the wall clock, and one that only ever runs forward. */
export interface ClockReading {
  process: string;
  wall: number;
  monotonic: number;
}

export interface SteadyClock extends ClockReading {
  now: number;
}

/**
 * Advances a stored clock that does not follow jumps of the wall clock. Monotonic readings compare only
 * within a process; between processes the wall clock has to do, and time never runs backwards.
 */
export function advanceClock(last: SteadyClock | undefined, reading: ClockReading): SteadyClock {
  if (!last) return { ...reading, now: reading.wall };
  const elapsedMs = Math.max(
    0,
    last.process === reading.process ? reading.monotonic - last.monotonic : reading.wall - last.wall,
  );
  // A monotonic clock may stand still while the device sleeps. The next process makes up for that time.
  return { ...reading, wall: Math.min(reading.wall, last.wall + elapsedMs), now: last.now + elapsedMs };
}
