export type Segment = 'window' | 'probation' | 'protected';

export interface Node {
  readonly key: string;
  readonly weight: number;
  readonly hash: number;
  queue?: Queue;
  older?: Node;
  newer?: Node;
}

/**
 * Nodes by key or hash, in an object with no prototype. Not a Map: in V8, deleting and setting one key of a large
 * Map over and over takes time in proportion to its size, and a cache does that with each key it refetches.
 */
export type Index = Record<string, Node | undefined>;

/** Entries from oldest to newest, with their total weight. */
export class Queue {
  oldest?: Node;
  #newest?: Node;
  weight = 0;

  constructor(readonly segment: Segment) {}

  /** Makes the node this queue's newest, wherever it was. */
  push(node: Node): void {
    node.queue?.remove(node);
    node.queue = this;
    node.older = this.#newest;
    node.newer = undefined;
    if (this.#newest) this.#newest.newer = node;
    else this.oldest = node;
    this.#newest = node;
    this.weight += node.weight;
  }

  remove(node: Node): void {
    const { older, newer, weight } = node;
    node.queue = undefined;
    if (older) older.newer = newer;
    else this.oldest = newer;
    if (newer) newer.older = older;
    else this.#newest = older;
    // Fractional weights leave a rounding error, which must not outlive the entries.
    this.weight = this.oldest ? this.weight - weight : 0;
  }

  nodes(): Node[] {
    const nodes: Node[] = [];
    for (let node = this.oldest; node; node = node.newer) nodes.push(node);
    return nodes;
  }
}
