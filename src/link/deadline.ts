/** Settles as `work` does, or with what `late` returns or throws once `ms` have passed. The work goes on. */
export function within<T, Late = never>(ms: number, work: Promise<T>, late: () => Late): Promise<T | Late> {
  let timer: ReturnType<typeof setTimeout>;
  const expiry = new Promise((resolve) => {
    // A longer delay overflows the timer, which then fires at once.
    timer = setTimeout(resolve, Math.min(ms, 2 ** 31 - 1));
  });
  return Promise.race([work, expiry.then(late)]).finally(() => clearTimeout(timer));
}
