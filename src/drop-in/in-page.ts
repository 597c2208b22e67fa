import { HoldfastError } from '../core/errors.js';
import { checkBrowser, whyUnsupported } from '../page/browser.js';
import { seenByTag } from '../page/help-router.js';
import type { Holdfast } from '../page/holdfast.js';
import { register } from '../page/register.js';
import { showStatus } from '../status/show-status.js';
import { workerUrl } from './attributes.js';
import { followDevServer, workerForServer } from './dev-server.js';
import { followUser } from './follow-user.js';
import { stayAfterAstroForms } from './frameworks/astro-forms.js';
import { helpFramework } from './frameworks/index.js';
import { reopenAfterFailedLoads } from './frameworks/sveltekit-loads.js';
import { keepAwakeAfterNewRoutes } from './keep-awake.js';
import { refuseMisspelt } from './misspelt.js';
import { observeEarlyReads } from './observe-reads.js';
import { watchLoading } from './report-loaded.js';
import { watchActs } from './watch-acts.js';

const isOn = (value: string | undefined): boolean => value !== undefined && value !== 'false';

async function start(tag: HTMLOrSVGScriptElement | null): Promise<Holdfast> {
  checkBrowser();
  if (!(tag instanceof HTMLScriptElement && tag.src)) {
    throw new HoldfastError(
      'config',
      'holdfast.js cannot find its script tag.',
      'Load it with <script src>, without type="module".',
    );
  }
  const { src } = tag;
  const attributes = { ...tag.dataset };
  const { scope, user, replace, status } = attributes;
  refuseMisspelt(attributes, console.warn);
  const worker = workerUrl(attributes, src);
  if ('cache' in attributes || 'config' in attributes || 'worker' in attributes) observeEarlyReads();
  seenByTag.latestAct = watchActs();
  const startReporting = isOn(attributes.shell) ? watchLoading() : undefined;
  helpFramework(src, !!startReporting).catch(console.warn);
  const hf = await register({
    worker: isOn(attributes.worker) ? worker : await workerForServer(worker),
    scope: isOn(scope) ? scope : undefined,
    user: user === '' ? null : user,
    replace: isOn(replace),
  });
  const pageUser = followUser(src, user);
  startReporting?.(pageUser);
  keepAwakeAfterNewRoutes(hf);
  if (!isOn(attributes.worker)) followDevServer(hf, worker).catch(console.warn);
  stayAfterAstroForms(hf);
  if (startReporting) reopenAfterFailedLoads(hf);
  // Without the attribute, this only brings to life an element that the page has placed.
  showStatus(hf, { add: isOn(status) });
  return hf;
}

/** `Holdfast` in a page. A `ready` that nobody awaits shows its error in the console, as any rejection does. */
export function inPage(): { ready: Promise<Holdfast> } {
  const ready = start(document.currentScript);
  // An old browser is no fault of the site's, so it is kept out of the site's error reports.
  const unsupported = whyUnsupported();
  if (unsupported) ready.catch(() => console.warn(unsupported.message));
  return { ready };
}
