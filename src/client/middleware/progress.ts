import { callable } from '../../core/config/check.js';
import type { Stage } from '../../core/stage.js';
import { notify } from '../call/notify.js';

export interface Progress {
  loadedBytes: number;
  /** Missing until the end if the server gave no length, or only that of a compressed body. */
  totalBytes: number | undefined;
}

/**
 * Reports a download as its body is read.
 *
 * @example
 * await api.get('/radar.png', { use: [progress(({ loadedBytes, totalBytes }) => draw(loadedBytes, totalBytes))] });
 */
export function progress(listener: (progress: Progress) => void): Stage {
  callable(listener, 'The listener');
  return async (_context, next) => {
    const response = await next();
    const { body, headers, ok, url, redirected, type } = response;
    // Chromium gives a 204 an empty body, which no new Response may have.
    if (!body || !ok || response.status === 204 || response.status === 205) return response;

    const length = headers.has('content-encoding') ? 0 : Number(headers.get('content-length'));
    let loadedBytes = 0;
    const counter = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, controller) {
        loadedBytes += chunk.byteLength;
        // Across origins Content-Encoding is hidden, and shows only when the length is overrun.
        notify(listener, { loadedBytes, totalBytes: loadedBytes <= length ? length : undefined });
        controller.enqueue(chunk);
      },
      flush() {
        if (loadedBytes !== length || !length) notify(listener, { loadedBytes, totalBytes: loadedBytes });
      },
    });
    return Object.defineProperties(new Response(body.pipeThrough(counter), response), {
      url: { value: url },
      redirected: { value: redirected },
      type: { value: type },
    });
  };
}
