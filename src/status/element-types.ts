// @ts-nocheck In a source file, TypeScript refuses to add to a library that is not imported. In the published
// declarations it passes over those that an app does not have. e2e/package/global-types.spec.ts checks this file.
import type { StatusElement } from './element.js';
import type { StatusWords } from './words.js';

/** What any plain element takes in one library's JSX, and ours besides. */
type Properties<Elements> = Elements['section' & keyof Elements] & {
  /** The element's texts, or those as JSON. Only a string survives server rendering. */
  words?: StatusWords | string;
};

declare global {
  interface HTMLElementTagNameMap {
    'holdfast-status': StatusElement;
  }
}

declare module 'react' {
  namespace JSX {
    interface IntrinsicElements {
      'holdfast-status': Properties<IntrinsicElements>;
    }
  }
}

declare module 'preact' {
  namespace JSX {
    interface IntrinsicElements {
      'holdfast-status': Properties<IntrinsicElements>;
    }
  }
}
