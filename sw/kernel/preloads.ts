export interface Preloads {
  fetch(request: Request): Promise<Response>;
  notePreload(request: Request, event: FetchEvent): void;
}

/** `fetch`, except that a navigation which the browser has already preloaded is not asked for twice. */
export function createPreloads(): Preloads {
  const preloads = new WeakMap<Request, Promise<Response | undefined> | undefined>();
  return {
    fetch(request) {
      const preload = preloads.get(request);
      preloads.delete(request);
      if (!preload) return fetch(request);
      return preload.then(
        // Firefox resolves a failed preload with Response.error(), where the standard has it reject.
        (response) => (response && response.type !== 'error' ? response : fetch(request)),
        // Chromium rejects with a DOMException, and every stage knows a network failure as a TypeError.
        (cause) => Promise.reject(new TypeError(cause?.message, { cause })),
      );
    },
    notePreload(request, event) {
      preloads.set(request, event.preloadResponse);
    },
  };
}
