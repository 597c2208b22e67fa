import type { Page } from '../../core/html/scan.js';
import type { Attributes, TagConfig } from '../../drop-in/attributes.js';
import type { Answer } from './download.js';
import type { HoldfastTag } from './find-tags.js';

/** What is known of a site, for the checks to judge. */
export interface Site {
  page: Answer;
  markup: Page;
  /** What the page's relative URLs start from. */
  base: URL;
  tag: HoldfastTag | undefined;
  /** The tag's, or none. */
  dataset: Attributes;
  /** The URL that the page registers. */
  worker: URL | undefined;
  /** What the tag tells the worker. A site's own worker holds its configuration where we cannot read it. */
  config: TagConfig | undefined;
}

export const placeOf = (url: URL): string => url.origin + url.pathname;

export const mediaTypeOf = ({ headers }: Answer): string =>
  headers.get('Content-Type')?.split(';')[0]?.trim().toLowerCase() ?? '';

/** The types that the MIME Sniffing standard counts as JavaScript. */
export function isJavaScript(type: string): boolean {
  return /^((text|application)\/(x-)?(java|ecma)script|text\/(javascript1\.[0-5]|jscript|livescript))$/.test(
    type,
  );
}
