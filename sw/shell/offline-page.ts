import { withoutFragment } from '../../src/core/url-parts.js';
import { plainPage } from '../kernel/plain-page.js';

/** The answer for a page that the network did not bring and nothing stored can replace. */
export function offlinePage({ url, referrer }: Request, keptUrls: string[]): Response {
  const back = keptUrls.includes(referrer) ? referrer : keptUrls.at(-1);
  return plainPage({
    kind: 'offline',
    status: 503,
    title: 'This page is not available offline',
    paragraphs: [
      'The site cannot be reached, and there is no copy of this page on this device.',
      'Try again when you are back online.',
    ],
    // With its fragment, a link to the page itself would only scroll.
    links: [
      { text: 'Try again', href: withoutFragment(url) },
      ...(back ? [{ text: 'Go back', href: back }] : []),
    ],
  });
}
