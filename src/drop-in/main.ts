import { inPage } from './in-page.js';
import { inWorker } from './in-worker.js';

const global = globalThis as { Holdfast?: unknown };
// A server that imports this file while it renders is neither.
if ('document' in global) global.Holdfast = inPage();
else if ('importScripts' in global) global.Holdfast = inWorker();
