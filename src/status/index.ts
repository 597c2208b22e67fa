import type { StatusElement } from './element.js';

export { type StatusOptions, showStatus } from './show-status.js';
export type { StatusWords } from './words.js';
export type { StatusElement };

declare global {
  interface HTMLElementTagNameMap {
    'holdfast-status': StatusElement;
  }
}
