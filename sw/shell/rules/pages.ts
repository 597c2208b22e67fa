import type { Page } from '../../../src/core/html/scan.js';

/** With these, htmx, Turbo and their like ask for a part of the page at a URL. */
const FRAGMENT_HEADERS = [
  'HX-Request',
  'Turbo-Frame',
  'X-PJAX',
  'X-Up-Target',
  'X-Inertia',
  'X-Requested-With',
];

export function asksForFragment({ headers }: Request): boolean {
  return FRAGMENT_HEADERS.some((name) => headers.has(name));
}

/** Whether a script's request may be that of a router, which shows the answer under the answer's URL. */
export function mayBeRouters({ headers }: Request): boolean {
  return headers.has('HX-Request') || /text\/html/.test(headers.get('Accept') ?? '');
}

/** A fragment does not have the tag. */
export function hasShellTag({ tags }: Page): boolean {
  return tags.some(({ name, attributes }) => name === 'script' && attributes.has('data-shell'));
}

/** The scripts and style sheets that a page loads from its own origin, by its markup or its `Link` header. */
export function ownCodeIn({ tags }: Page, url: string, headers = new Headers()): string[] {
  const isCode = (rel = '', as = ''): boolean =>
    /^(stylesheet|modulepreload)$/.test(rel) || (rel === 'preload' && /^(script|style)$/.test(as));
  const linked = [...(headers.get('Link') ?? '').matchAll(/<([^>]*)>([^<]*)/g)].flatMap(
    ([, href = '', rest = '']) =>
      isCode(/\brel="?(\w+)/.exec(rest)?.[1], /\bas="?(\w+)/.exec(rest)?.[1]) ? href : [],
  );
  const addresses = tags.flatMap(({ name, attributes, hidden }) => {
    if (name === 'link' && isCode(attributes.get('rel'), attributes.get('as')))
      return attributes.get('href') ?? [];
    return name === 'script' && !hidden && !attributes.has('nomodule') ? (attributes.get('src') ?? []) : [];
  });
  const hasBase = tags.some(({ name }) => name === 'base');
  return [...addresses, ...linked]
    .filter((address) => /^\/[\w.@~%-]/.test(address) || (!hasBase && /^[\w.][^:]*$/.test(address)))
    .map((address) => new URL(address, url).href);
}
