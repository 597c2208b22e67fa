import { isDropIn } from '../drop-in-file.js';
import { type Answer, webUrl } from './download.js';
import { error, type Finding, warning } from './finding.js';
import { isJavaScript, mediaTypeOf, placeOf, type Site } from './site.js';

const PUT_IT_THERE =
  'Run "npx holdfast init" to put holdfast.js where static files are served from, and check the path.';

export function scopeOf({ worker, dataset, base }: Site): URL | undefined {
  return dataset.scope ? webUrl(dataset.scope, base) : worker && new URL('./', worker);
}

/** Whether the worker is in a place from which it can control the page. */
export function* checkPlace(site: Site): Generator<Finding> {
  const { worker, page, dataset } = site;
  const scope = scopeOf(site);
  if (!worker) return;
  if (worker.origin !== page.url.origin) {
    yield error(
      `The worker ${placeOf(worker)} is not on the page's origin.`,
      `Serve a copy of the file from ${page.url.origin}.`,
    );
  } else if (scope?.origin !== page.url.origin) {
    yield error(`data-scope is "${dataset.scope}", which is not on this site.`, 'Give a path, such as /.');
  } else if (!page.url.pathname.startsWith(scope.pathname)) {
    const { pathname } = page.url;
    yield error(
      `The page ${pathname} is outside the worker's scope, ${scope.pathname}.`,
      scope.pathname === `${pathname}/`
        ? `Redirect it to ${scope.pathname}, or add data-scope="${pathname}" and serve the script with Service-Worker-Allowed: ${pathname}`
        : 'Serve the script from a folder that holds every page, or widen data-scope and send Service-Worker-Allowed with the script.',
    );
  }
}

/** Why the browser would not run what the server sent for a script, if there is a reason. */
export function whyNoScript(script: Answer): Finding | undefined {
  const { url, status, redirect, text } = script;
  const type = mediaTypeOf(script);
  if (redirect) {
    return error(
      `${url.pathname} redirects to ${redirect}, and a worker's script must not redirect.`,
      "Serve it at that very URL. Exempt it from the redirects for logins and languages, and from a middleware's matcher.",
    );
  }
  if (status < 200 || status > 299) {
    const remedy = /^40[13]$/.test(`${status}`) ? 'Serve it without a login.' : PUT_IT_THERE;
    return error(
      `${url.pathname} answers ${status}.`,
      status === 414 ? 'Shorten the tag, or use data-worker.' : remedy,
    );
  }
  if (/^\s*<(!doctype|html)/i.test(text))
    return error(
      `${url.pathname} answers with a page, as a catch-all route does for a missing file.`,
      PUT_IT_THERE,
    );
  if (isJavaScript(type)) return undefined;
  return error(
    `${url.pathname} is served ${type ? `as ${type}` : 'with no Content-Type'}, which browsers refuse for a worker.`,
    'Serve it with Content-Type: text/javascript.',
  );
}

/** Judges the worker's script. `installed` is the holdfast.js that came with this command. */
export function* checkScript(site: Site, script: Answer, installed: string): Generator<Finding> {
  const { url, headers, text } = script;
  const scope = scopeOf(site);
  const allowed = headers.get('Service-Worker-Allowed');
  const widest = webUrl(allowed ?? './', url);
  if (scope?.origin === url.origin && !(widest && scope.href.startsWith(placeOf(widest)))) {
    yield error(
      `The scope ${scope.pathname} is wider than ${url.pathname} may control.`,
      `Serve the script with Service-Worker-Allowed: ${scope.pathname}, or from that folder.`,
    );
  }

  if (!/holdfast|importScripts/i.test(text)) {
    yield error(
      `${url.pathname} is a script with no Holdfast in it.`,
      'Check that no other file or build step takes that name.',
    );
  } else if (site.config && isDropIn(text) && text.trimEnd() !== installed.trimEnd()) {
    yield warning(
      `${url.pathname} is not the holdfast.js of the installed package.`,
      'If the site is behind, run "npx holdfast init" again, and deploy.',
    );
  }
}
