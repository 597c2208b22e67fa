import { isNoServer } from '../../link/site-down.js';
import type { NuxtApp } from './nuxt-app.js';
import { isReceipt, wrapFetch } from './wrap-fetch.js';

/** A read that starts this soon after a receipt is taken for the `refresh()` that follows a write. */
const REFRESH_WITHIN_MS = 2000;

/** Ends the refreshes that are under way, as if each had brought the data that it has. */
function keepShownData({ _asyncData = {}, _asyncDataPromises: runs = {} }: NuxtApp): void {
  for (const [key, run] of Object.entries(runs)) {
    const { data, status, pending } = _asyncData[key] ?? {};
    if (!run || !pending || status?.value !== 'pending' || data?.value == null) continue;
    // Nuxt 3 looks at this flag in place of the list.
    run.cancelled = true;
    delete runs[key];
    status.value = 'success';
    // In Nuxt 4 this follows from the status.
    if (pending.value) pending.value = false;
  }
}

/**
 * An app takes a receipt for success and refreshes its data, and Nuxt empties data whose refresh fails. Without
 * Holdfast that refresh would not have been made, so the page keeps what it shows.
 */
export function keepDataAfterReceipts(nuxt: NuxtApp): void {
  let receiptAt = Number.NEGATIVE_INFINITY;
  wrapFetch(({ isGet, answer }) => {
    if (!isGet)
      return answer.then((response) => {
        if (isReceipt(response)) receiptAt = performance.now();
        return response;
      });
    if (performance.now() - receiptAt > REFRESH_WITHIN_MS) return answer;
    return answer.then(
      (response) => {
        if (isNoServer(response)) keepShownData(nuxt);
        return response;
      },
      (error) => {
        if (error instanceof TypeError) keepShownData(nuxt);
        throw error;
      },
    );
  });
}
