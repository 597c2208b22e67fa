/** Runs `work` on one batch at a time. Items that come while it runs make up the next batch, and share its result. */
export function batched<Item, Result>(
  work: (items: Item[]) => Promise<Result>,
): (item: Item) => Promise<Result> {
  let items: Item[] = [];
  let last: Promise<Result> | undefined;
  function run(): Promise<Result> {
    const batch = items;
    items = [];
    return work(batch);
  }
  return (item) => {
    if (items.push(item) === 1 || !last) last = Promise.resolve(last).then(run, run);
    return last;
  };
}
