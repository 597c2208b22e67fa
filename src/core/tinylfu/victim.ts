import type { Node, Queue } from './queue.js';
import type { Sketch } from './sketch.js';

const SAMPLE = 12;

/** Recent requests per unit of weight. A weightless entry counts as 1, so that it too can age out. */
function worth({ hash, weight }: Node, sketch: Sketch, extraRequests = 0): number {
  return (sketch.frequency(hash) + extraRequests) / (weight || 1);
}

/**
 * True if the candidate should take the victim's place. The candidate has just been asked for, so of two keys
 * that are equally popular it is often one request ahead. Without a handicap, a loop would keep evicting the very
 * keys that it is about to reach.
 */
export function outranks(candidate: Node, victim: Node, sketch: Sketch): boolean {
  return worth(candidate, sketch) > worth(victim, sketch, 1);
}

/**
 * The least worthy of a queue's oldest entries.
 *
 * Those that were looked at go to the back, like the hand of a clock. Searches thus sweep the whole queue in
 * turn, with no randomness: a large, idle entry is found wherever it is, and a few valuable entries at the front
 * cannot keep every newcomer out.
 */
export function findVictim(queue: Queue, sketch: Sketch): Node | undefined {
  const first = queue.oldest;
  let victim = first;
  let lowest = Infinity;
  for (let seen = 0; queue.oldest && seen < SAMPLE; seen++) {
    const node = queue.oldest;
    if (seen && node === first) break;
    const value = worth(node, sketch);
    if (value < lowest) {
      victim = node;
      lowest = value;
    }
    queue.push(node);
  }
  return victim;
}
