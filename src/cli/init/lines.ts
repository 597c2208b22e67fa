/** A tag's `data-` attributes, by their names without the prefix. One with no value is the empty string. */
export type Data = Record<string, string>;

/** The lines that load holdfast.js, in each language that a page's head is written in. */
export type Lines = (src: string, data: Data) => string;

// A path has its double quotes and backslashes escaped already.
const inHtml = (text: string): string => `"${text.replaceAll('&', '&amp;')}"`;
const inScript = (text: string): string => `'${text.replaceAll("'", "\\'")}'`;

function attributes(src: string, data: Data): string {
  const written = Object.entries(data).map(([name, value]) => `data-${name}${value && `=${inHtml(value)}`}`);
  return [`src=${inHtml(src)}`, ...written].join(' ');
}

export const html: Lines = (src, data) => `<script ${attributes(src, data)}></script>`;

export const jsx: Lines = (src, data) => `<script ${attributes(src, data)} />`;

/** Astro would otherwise bundle the script as a module. */
export const astro: Lines = (src, data) => `<script is:inline ${attributes(src, data)}></script>`;

export const nuxt: Lines = (src, data) => {
  const written = Object.entries(data).map(([name, value]) => `'data-${name}': ${inScript(value)}`);
  return `app: {
  head: {
    script: [{ src: ${inScript(src)}, ${written.join(', ')} }],
  },
},`;
};

/** A base path as it stands in a URL, with a slash at each end. */
export function folderPath(base: string): string {
  const folder = `${base}/`.replace(/^[/\\]*/, '/').replace(/\/+$/, '/');
  return new URL(folder, 'http://site.invalid').pathname;
}
