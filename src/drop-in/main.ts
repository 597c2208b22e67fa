import { inPage } from './in-page.js';
import { inWorker } from './in-worker.js';

const global = globalThis as { Holdfast?: unknown };
global.Holdfast = 'document' in global ? inPage() : inWorker();
