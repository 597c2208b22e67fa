import { MAX_BODY_BYTES, retryAfterMs } from '../core/limits/retry-after.js';
import { within } from '../link/deadline.js';

/** The start of a server's refusal, if its headers name no wait. The response's own body stays unread. */
export async function peekAtRefusal(response: Response): Promise<string> {
  if (response.status !== 429 || retryAfterMs(response.headers, 0) !== null) return '';
  const reader = response.clone().body?.getReader();
  const decoder = new TextDecoder();
  let text = '';
  async function read(): Promise<void> {
    for (let room = MAX_BODY_BYTES; room > 0; ) {
      const chunk = (await reader?.read())?.value;
      if (!chunk) return;
      text += decoder.decode(chunk.subarray(0, room));
      room -= chunk.length;
    }
  }
  // The pause must not wait on a body that drips or never ends.
  await within(250, read(), () => {}).catch(() => {});
  reader?.cancel().catch(() => {});
  return text;
}
