export { type Inspector, type InspectorOptions, mountInspector } from './inspector.js';
export { logRequests } from './log.js';
export type { RedactOptions } from './redact.js';
