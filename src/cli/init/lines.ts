/** The lines that load holdfast.js, in each language that a page's head is written in. */
export type Lines = (src: string) => string;

const ATTRIBUTES = 'data-shell data-cache="/api/"';

const inHtml = (src: string): string => src.replaceAll('&', '&amp;');

export const html: Lines = (src) => `<script src="${inHtml(src)}" ${ATTRIBUTES}></script>`;

export const jsx: Lines = (src) => `<script src="${inHtml(src)}" ${ATTRIBUTES} />`;

/** Astro would otherwise bundle the script as a module. */
export const astro: Lines = (src) => `<script is:inline src="${inHtml(src)}" ${ATTRIBUTES}></script>`;

export const nuxt: Lines = (src) => `app: {
  head: {
    script: [{ src: '${src.replaceAll("'", '%27')}', 'data-shell': '', 'data-cache': '/api/' }],
  },
},`;

/** The URL of holdfast.js in a folder that is served at `base`. */
export function scriptPath(base: string): string {
  const folder = `${base}/`.replace(/^[/\\]*/, '/').replace(/\/+$/, '/');
  return `${new URL(folder, 'http://site.invalid').pathname}holdfast.js`;
}
