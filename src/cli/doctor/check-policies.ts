import { type Answer, webUrl } from './download.js';
import type { HoldfastTag } from './find-tags.js';
import { error, type Finding, warning } from './finding.js';
import {
  type Directive,
  directivesFor,
  hasKeyword,
  listsOrigin,
  listsUrl,
  type Policy,
  parsePolicies,
} from './policy.js';
import { placeOf, type Site } from './site.js';

const HEADER = 'Content-Security-Policy';
/** A page could name a thousand origins. */
const MAX_ORIGINS = 5;

const isDynamic = ({ name, sources }: Directive): boolean =>
  name !== 'worker-src' && name !== 'child-src' && hasKeyword(sources, 'strict-dynamic');

/** The header's policies, and those of the `<meta>` elements that come before `element`, or of all. */
function policiesOf({ page, markup: { tags } }: Site, element?: HoldfastTag['element']): Policy[] {
  const metas = tags
    .slice(0, element && tags.indexOf(element))
    .filter(
      ({ name, attributes }) =>
        name === 'meta' && attributes.get('http-equiv')?.toLowerCase() === HEADER.toLowerCase(),
    );
  return [page.headers.get(HEADER), ...metas.map(({ attributes }) => attributes.get('content'))].flatMap(
    parsePolicies,
  );
}

function allowsTag(directive: Directive, { attributes, element }: HoldfastTag, src: URL, self: URL): boolean {
  const lists = (value: string): boolean => directive.sources.includes(`'${value}'`);
  const nonce = attributes.get('nonce');
  const hashes = attributes.get('integrity')?.match(/\S+/g);
  if ((nonce && lists(`nonce-${nonce}`)) || hashes?.every(lists)) return true;
  // Under 'strict-dynamic' no URL counts, and a script that a trusted one adds is trusted too.
  return isDynamic(directive) ? !element : listsUrl(directive, src, self);
}

function* checkTagAllowed(site: Site): Generator<Finding> {
  const { tag, base, page } = site;
  const src = tag && webUrl(tag.src, base);
  if (!tag || !src) return;
  const directives = directivesFor(policiesOf(site, tag.element), 'script');
  const blocking = directives.find((directive) => !allowsTag(directive, tag, src, page.url));
  if (!blocking) return;
  const nonce = "Give the tag the page's nonce";
  const list = `Add ${src.origin === page.url.origin ? "'self'" : src.origin} to ${blocking.name}.`;
  const hasNonce = blocking.sources.some((source) => source.startsWith("'nonce-"));
  yield error(
    `The ${blocking.name} of the page's ${HEADER} blocks ${placeOf(src)}.`,
    isDynamic(blocking)
      ? `${nonce}, or an integrity hash that the policy lists. Under 'strict-dynamic', 'self' does not count.`
      : hasNonce
        ? `${nonce}.`
        : list,
  );
}

function* checkTrustedTypes(policies: Policy[]): Generator<Finding> {
  if (!policies.some((policy) => hasKeyword(policy.get('require-trusted-types-for') ?? [], 'script'))) return;
  const allows = (name: string): boolean =>
    policies.every(
      (policy) => policy.get('trusted-types')?.some((listed) => listed === name || listed === '*') ?? true,
    );
  if (allows('holdfast')) return;
  const problem = `The page requires Trusted Types, and its ${HEADER} allows no policy named holdfast.`;
  yield allows('default')
    ? warning(
        problem,
        "Add holdfast to trusted-types, unless the page's default policy passes the worker's URL.",
      )
    : error(problem, 'Add holdfast to trusted-types.');
}

/** Whether the page's Content-Security-Policy lets the tag load, and register its worker. */
export function* checkPagePolicies(site: Site): Generator<Finding> {
  const { page, worker } = site;
  const policies = policiesOf(site);
  yield* checkTagAllowed(site);

  // A <meta> element cannot set a sandbox.
  const sandboxes = parsePolicies(page.headers.get(HEADER)).map((policy) => policy.get('sandbox'));
  if (
    sandboxes.some(
      (flags) => flags && !(flags.includes('allow-scripts') && flags.includes('allow-same-origin')),
    )
  ) {
    yield error(
      `The page's ${HEADER} puts it in a sandbox, where it can have no service worker.`,
      'Add allow-scripts and allow-same-origin to sandbox.',
    );
  }
  const script = worker?.origin === page.url.origin ? worker : new URL('/holdfast.js', page.url);
  const blocking = directivesFor(policies, 'worker').find(
    (directive) => !isDynamic(directive) && !listsUrl(directive, script, page.url),
  );
  if (blocking) {
    yield error(
      `The ${blocking.name} of the page's ${HEADER} blocks the worker.`,
      blocking.name === 'worker-src' ? "Add 'self' to worker-src." : "Add worker-src 'self' to the policy.",
    );
  }
  for (const finding of checkTrustedTypes(policies)) {
    // An app that calls `register` may give it a URL from a policy of its own.
    yield site.tag
      ? finding
      : warning(finding.problem, `${finding.remedy} Or give register a TrustedScriptURL.`);
  }
  for (const { name, origins } of blockedOrigins(policies, routedUrls(site), page.url)) {
    yield warning(
      `The ${name} of the page's ${HEADER} blocks fetches to ${origins}, which the tag's routes cover.`,
      'Add that to connect-src, unless only forms go there.',
    );
  }
}

function routedUrls({ config, worker }: Site): URL[] {
  const prefixes = config?.routes?.flatMap(({ match }) => match) ?? [];
  const urls = prefixes.flatMap((prefix) => (typeof prefix === 'string' && webUrl(prefix, worker)) || []);
  return urls.filter(({ host }) => !/\*|%2A/i.test(host));
}

function blockedOrigins(policies: Policy[], urls: URL[], self: URL): { name: string; origins: string }[] {
  const byOrigin = [...new Map(urls.map((url) => [url.origin, url])).values()].slice(0, 100);
  const blocked = directivesFor(policies, 'connect').flatMap((directive) => {
    const origins = byOrigin.filter((url) => !listsOrigin(directive, url, self)).map(({ origin }) => origin);
    return origins.length ? { name: directive.name, origins: origins.slice(0, MAX_ORIGINS).join(', ') } : [];
  });
  return blocked.slice(0, 1);
}

/** A worker's fetches obey the policy that its own script was served with, and not the page's. */
export function* checkWorkerPolicies(site: Site, { url, headers }: Answer): Generator<Finding> {
  const policies = parsePolicies(headers.get(HEADER));
  const served = (name: string): string => `${url.pathname} is served with a ${HEADER} whose ${name}`;
  const blocked = blockedOrigins(policies, [site.page.url, ...routedUrls(site)], url);
  for (const { name, origins } of blocked) {
    yield error(
      `${served(name)} keeps the worker from fetching ${origins}, even online.`,
      "Add that to connect-src in the script's header, or serve the script with no policy.",
    );
  }
  if (blocked.length || !site.config?.shell) return;

  const code = site.markup.tags.flatMap(({ name, attributes }) => {
    const address =
      name === 'script'
        ? attributes.get('src')
        : attributes.get('rel') === 'stylesheet' && attributes.get('href');
    return (address && webUrl(address, site.base)) || [];
  });
  for (const { name, origins } of blockedOrigins(policies, code, url)) {
    yield warning(
      `${served(name)} keeps the worker from storing the page's scripts and styles from ${origins}.`,
      "Add that to connect-src in the script's header.",
    );
  }
}
