/** One call of `fetch` by the page. */
export interface FetchCall {
  url: string;
  isGet: boolean;
  answer: Promise<Response>;
  /** Sends the same request once more. */
  again(): Promise<Response>;
}

export const isReceipt = ({ headers }: Response): boolean => headers.has('Holdfast-Queued');

/** Lets `handle` see each call of `fetch`, and choose the promise that the caller gets. Requests go as they are. */
export function wrapFetch(handle: (call: FetchCall) => Promise<Response>): void {
  const original = fetch;
  window.fetch = function (this: unknown, input, init) {
    const send = (): Promise<Response> => original.call(this, input, init);
    const { url, method } = input instanceof Request ? input : { url: `${input}`, method: 'GET' };
    return handle({ url, isGet: /^GET$/i.test(init?.method ?? method), answer: send(), again: send });
  };
}
