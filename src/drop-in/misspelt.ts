import { refuse } from '../core/config/check.js';
import type { Attributes } from './attributes.js';

const KNOWN = ['cache', 'outbox', 'config', 'worker', 'scope', 'user', 'replace', 'shell', 'offline'];
/** Near misses of these, such as `data-state`, are other software's attributes, so they are never refused. */
const KNOWN_LENIENTLY = { status: 'data-status', ignoreNoStore: 'data-ignore-no-store' };

/** Frameworks and CDNs put their own attributes on script tags, so only near misses of ours are refused. */
export function refuseMisspelt(attributes: Attributes, warn: (message: string) => void): void {
  if ('adapter' in attributes) warn('Holdfast ignores data-adapter on its tag. Use data-adapters.');
  for (const name of Object.keys(attributes)) {
    const meant = KNOWN.find(
      (known) => Math.abs(known.length - name.length) < 2 && known.startsWith(name.slice(0, 3)),
    );
    if (meant && meant !== name) refuse(`data-${name}`, 'is not an option', `Use data-${meant}`);
    for (const [known, spelt] of Object.entries(KNOWN_LENIENTLY)) {
      const lacksHyphens = name !== known && name.toLowerCase() === known.toLowerCase();
      if (lacksHyphens) warn(`Holdfast ignores a misspelt attribute on its tag. Use ${spelt}.`);
    }
  }
}
