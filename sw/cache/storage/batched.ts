import { inTurn } from '../../../src/link/in-turn.js';

/** Runs `work` on one batch at a time. Items that come while it runs make up the next batch, and share its result. */
export function batched<Item, Result>(
  work: (items: Item[]) => Promise<Result>,
): (item: Item) => Promise<Result> {
  const queue = inTurn();
  const items: Item[] = [];
  let next: Promise<Result> | undefined;
  return (item) => {
    items.push(item);
    // The queue is not given the result, as it would hold on to it, bodies and all, until the next batch.
    next ??= new Promise((resolve, reject) =>
      queue(() => {
        next = undefined;
        return work(items.splice(0)).then(resolve, reject);
      }),
    );
    return next;
  };
}
