export const WINDOW = 0;
export const MAIN = 1;
type Area = typeof WINDOW | typeof MAIN;

/** Ghosts for each area. */
const SLOTS = 256;
/** A hash and a clock reading, for each slot of each area. */
export const GHOST_NUMBERS = SLOTS * 4;
/** The window never closes, so that a new entry can be asked for again before it is judged. */
export const MIN_SHARE = 0.01;
const FIRST_SHARE = 0.05;
/** The largest step, in entries of mean weight. */
const STEP = 3;
/** A ghost at this distance, as a share of the capacity, counts an eighth. */
const REACH = 0.2;

/**
 * Decides what share of the capacity is window (recency) and what is main area (frequency).
 *
 * An evicted key leaves a ghost: its hash, and a clock that counts the weight its area has evicted. When the key
 * comes back, the clock's advance is about how much more room that area would have needed to keep it. That area
 * then grows, by a step that falls steeply with the distance. Near misses measure what a little more room would
 * earn, so the share settles where it earns the same on both sides. Far misses still count a little, which
 * finds gains that begin only at a much larger share.
 *
 * ARC (Megiddo and Modha, 2003) steers by ghosts too, without the distance. Hill climbing needs many times the
 * capacity in requests for each step, more than a browser may ever make, while this learns from single misses.
 *
 * Large caches follow a sample of their keys, chosen by hash, with larger steps. Memory is thus constant.
 */
export class WindowTuner {
  constructor(
    public share = FIRST_SHARE,
    readonly clocks: [number, number] = [0, 0],
    readonly ghosts: Float64Array = new Float64Array(GHOST_NUMBERS),
  ) {}

  /** `room` is the evicted weight as a share of the capacity. */
  evicted(area: Area, hash: number, room: number, entries: number): void {
    this.clocks[area] += room;
    if ((hash / 2 ** 32) * entries > SLOTS) return;
    const at = ghostIndex(area, hash);
    this.ghosts[at] = hash;
    this.ghosts[at + 1] = this.clocks[area];
  }

  missed(hash: number, entries: number): void {
    for (const area of [WINDOW, MAIN] as const) {
      const at = ghostIndex(area, hash);
      if (this.ghosts[at] !== hash) continue;
      this.ghosts[at] = -1;
      const far = 1 + Math.abs(this.clocks[area] - (this.ghosts[at + 1] as number)) / REACH;
      // Not `**`, which engines may round differently.
      const step = STEP / (far * far * far) / Math.min(entries + 1, SLOTS);
      this.share = Math.max(MIN_SHARE, Math.min(1, this.share + (area === WINDOW ? step : -step)));
    }
  }
}

function ghostIndex(area: Area, hash: number): number {
  return (hash % SLOTS) * 4 + area * 2;
}
