import './element-types.js';

export type { StatusElement } from './element.js';
export { type StatusOptions, showStatus } from './show-status.js';
export type { StatusWords } from './words.js';
