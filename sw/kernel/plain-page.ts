import { PAGE_HEADER, WAKE } from '../../src/link/protocol.js';

/** All of it is text, and is escaped. */
export interface PlainPage {
  kind: string;
  status: number;
  title: string;
  paragraphs: string[];
  links: { text: string; href: string }[];
  /** Reloads the page once its URL gives another `kind`. Only for a URL that the worker always answers itself. */
  refreshes?: boolean;
}

const STYLE = `
:root { color-scheme: light dark; font: 1.125rem/1.5 system-ui, sans-serif }
main { max-width: 32rem; margin: 15vh auto; padding: 0 1.25rem; overflow-wrap: anywhere }
h1 { font-size: 1.6rem; line-height: 1.2 }
a { display: inline-block; padding: .6rem 0; margin-right: 1.5rem }`;

/**
 * Without Background Sync, waiting writes are only sent while some page keeps asking the worker. A person may well
 * stay on this page, so it does that too, for as long as the worker names a next time or its own write waits.
 * Where it has taken the place of a router's page, the browser leaves Back to its script.
 */
const SCRIPT = `
const { kind } = document.documentElement.dataset;
let timer;
function wakeIn(ms) {
  clearTimeout(timer);
  timer = setTimeout(wake, Math.min(ms, 15000));
}
function wake() {
  const { port1, port2 } = new MessageChannel();
  wakeIn(5000);
  port1.onmessage = async ({ data: inMs }) => {
    if (inMs !== undefined) wakeIn(inMs);
    else if (kind !== 'waiting') clearTimeout(timer);
    const now = kind && (await fetch(location.href, { method: 'HEAD' })).headers.get('${PAGE_HEADER}');
    if (now && now !== kind) location.reload();
  };
  navigator.serviceWorker.controller?.postMessage('${WAKE}', [port2]);
}
for (const type of ['online', 'pageshow', 'visibilitychange']) addEventListener(type, () => wakeIn(0));
addEventListener('popstate', () => location.reload());`;

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A page that needs no other file, so it opens offline. It has a CSP of its own, which the site's does not affect. */
export function plainPage({ kind, status, title, paragraphs, links, refreshes }: PlainPage): Response {
  const nonce = crypto.randomUUID();
  const html = `<!doctype html>
<html lang="en" data-kind="${refreshes ? escapeHtml(kind) : ''}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<style nonce="${nonce}">${STYLE}</style>
<main>
<h1>${escapeHtml(title)}</h1>
${paragraphs.map((text) => `<p>${escapeHtml(text)}</p>`).join('\n')}
${links.map(({ text, href }) => `<a href="${escapeHtml(href)}">${escapeHtml(text)}</a>`).join('\n')}
</main>
<script nonce="${nonce}">${SCRIPT}</script>`;

  const own = `'nonce-${nonce}'`;
  return new Response(html, {
    status,
    headers: {
      'Content-Type': 'text/html; charset=utf-8',
      'Content-Security-Policy': `default-src 'none'; style-src ${own}; script-src ${own}; connect-src 'self'; base-uri 'none'`,
      'Cache-Control': 'no-store',
      [PAGE_HEADER]: kind,
    },
  });
}
