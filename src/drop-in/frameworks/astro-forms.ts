import { withoutFragment } from '../../core/url-parts.js';
import type { WriteInfo } from '../../link/api/outbox.js';
import type { Holdfast } from '../../page/holdfast.js';

/** The event `astro:before-preparation`, whose `loader` is there to be wrapped. */
interface Preparation extends Event {
  to: URL;
  formData?: FormData;
  sourceElement?: Element & { form?: HTMLFormElement | null };
  signal: AbortSignal;
  loader(): Promise<void>;
}

/** Runs `send`, and tells whether it gave up because its write to `url` was queued. */
async function endsQueued(hf: Holdfast, url: URL, send: () => Promise<boolean>): Promise<boolean> {
  const since = Date.now();
  const announced: WriteInfo[] = [];
  const stop = hf.on('write-queued', (write) => announced.push(write));
  try {
    if (await send()) return false;
    // The event may come after the receipt, and the write may have left the list by then.
    const listed = await hf.outbox.list().catch(() => []);
    const address = withoutFragment(url.href);
    const isSent = (write: WriteInfo): boolean => withoutFragment(write.url) === address;
    return announced.some(isSent) || listed.some((write) => isSent(write) && write.createdAt >= since);
  } finally {
    stop();
  }
}

/**
 * Astro's ClientRouter sends a form by `fetch`, with nothing by which a worker could know it. Given anything but HTML,
 * such as a receipt, it opens the form's action as a page. This keeps the person on their page, with an empty form.
 */
export function stayAfterAstroForms(hf: Holdfast): void {
  document.addEventListener('astro:before-preparation', (event) => {
    const preparation = event as Preparation;
    const { formData, loader, sourceElement, to } = preparation;
    if (!formData) return;
    preparation.loader = async () => {
      const send = (): Promise<boolean> => loader().then(() => !event.defaultPrevented);
      if (!(await endsQueued(hf, to, send))) return;
      const form = sourceElement instanceof HTMLFormElement ? sourceElement : sourceElement?.form;
      // A field may be called `reset`.
      if (form) HTMLFormElement.prototype.reset.call(form);
      // The router does nothing more for a navigation that has been aborted.
      Reflect.set(preparation, 'signal', AbortSignal.abort());
    };
  });
}
