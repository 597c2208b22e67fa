export type Segment = 'window' | 'probation' | 'protected';

export interface Node {
  key: string;
  weight: number;
  hash: number;
  queue?: Queue;
  older?: Node;
  newer?: Node;
}

/** Entries in order of last use, with their total weight. */
export class Queue {
  oldest?: Node;
  newest?: Node;
  weight = 0;

  constructor(readonly segment: Segment) {}

  /** Makes the node this queue's newest, wherever it was. */
  push(node: Node): void {
    node.queue?.remove(node);
    node.queue = this;
    node.older = this.newest;
    node.newer = undefined;
    if (this.newest) this.newest.newer = node;
    else this.oldest = node;
    this.newest = node;
    this.weight += node.weight;
  }

  remove(node: Node): void {
    if (node.older) node.older.newer = node.newer;
    else this.oldest = node.newer;
    if (node.newer) node.newer.older = node.older;
    else this.newest = node.older;
    node.queue = undefined;
    this.weight = this.oldest ? this.weight - node.weight : 0;
  }
}
