import { inPage } from './in-page.js';
import { inWorker } from './in-worker.js';

const global = globalThis as { Holdfast?: unknown };

/** An earlier run may have emptied this run's tag while its script loaded, as the user has changed again. */
const isRetired = (): boolean => !!global.Holdfast && document.currentScript?.hasAttribute('src') === false;

// A server that imports this file while it renders is neither a page nor a worker.
if ('document' in global) global.Holdfast = isRetired() ? global.Holdfast : inPage();
else if ('importScripts' in global) global.Holdfast = inWorker();
