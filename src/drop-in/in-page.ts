import { refuse } from '../core/config/check.js';
import { HoldfastError } from '../core/errors.js';
import type { Holdfast } from '../page/holdfast.js';
import { register } from '../page/register.js';
import { type Attributes, workerUrl } from './attributes.js';
import { reportLoaded } from './report-loaded.js';

const KNOWN = ['cache', 'outbox', 'config', 'worker', 'scope', 'user', 'replace', 'shell', 'offline'];

/** Frameworks and CDNs put their own attributes on script tags, so only near misses of ours are refused. */
function refuseMisspelt(attributes: Attributes): void {
  for (const name of Object.keys(attributes)) {
    const meant = KNOWN.find(
      (known) => Math.abs(known.length - name.length) < 2 && known.startsWith(name.slice(0, 3)),
    );
    if (meant && meant !== name) refuse(`data-${name}`, 'is not an option', `Use data-${meant}`);
  }
}

async function start(tag: HTMLOrSVGScriptElement | null): Promise<Holdfast> {
  if (!(tag instanceof HTMLScriptElement && tag.src)) {
    throw new HoldfastError(
      'config',
      'holdfast.js cannot find its script tag.',
      'Load it with <script src>, without type="module".',
    );
  }
  const attributes = { ...tag.dataset };
  const { scope, user, replace } = attributes;
  refuseMisspelt(attributes);
  const hf = await register({
    worker: workerUrl(attributes, tag.src),
    scope,
    user: user === '' ? null : user,
    replace: replace !== undefined && replace !== 'false',
  });
  if ('shell' in attributes) reportLoaded();
  return hf;
}

/** `Holdfast` in a page. A `ready` that nobody awaits shows its error in the console, as any rejection does. */
export function inPage(): { ready: Promise<Holdfast> } {
  return { ready: start(document.currentScript) };
}
