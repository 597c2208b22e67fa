import { withoutFragment, withoutQuery } from '../../../src/core/url-parts.js';

/** What campaigns, ads and mailings add to a link. The page is the same without them. */
const TRACKING =
  /^(utm(_\w+)?|(g|d|fb|ms|tw|tt|y|msc)clid|msclkid|[gw]braid|gad_\w+|srsltid|_g[al]|mc_[ce]id|_hs(enc|mi)|igshid|li_fat_id|mkt_tok|(mtm|pk)_\w+)(=|$)/i;
/** A time or a version, added only to get past caches. */
const CACHE_BUSTER = /^((_|t|ts|v|ver|version|cb|cachebust|nocache|rand)=|[\d.]+$)/i;
/** The query with which a form names an action in Astro or SvelteKit. It stays in the address of the page that answers. */
const FORM_ACTION = /^(_action=.+|%2F[\w-]+=|%2Fremote=.+)$/;

/** Split by hand, as URLSearchParams would spell the remaining parameters in its own way. */
function parametersOf(url: string, except: RegExp): string[] {
  const query = withoutFragment(url).slice(withoutQuery(url).length + 1);
  return query.split('&').filter((pair) => pair && !except.test(pair));
}

function join(path: string, parameters: string[]): string {
  return parameters.length ? `${path}?${parameters.join('&')}` : path;
}

/** A router that has passed a query through URLSearchParams spells it in another way than its link did. */
function inOneSpelling(pair: string): string {
  const [name = '', ...value] = pair.split('=');
  const spell = (text: string): string =>
    text
      .replaceAll('+', '%20')
      .replace(/%[\da-f]{2}|[^\w.-]/gi, (part) =>
        part.length > 1 ? part.toUpperCase() : `%${part.charCodeAt(0).toString(16).toUpperCase()}`,
      );
  return `${spell(name)}=${spell(value.join('='))}`;
}

/** The URL that a page is kept under. */
export function pageAddress(url: string): string {
  return join(withoutQuery(url), parametersOf(url, TRACKING));
}

/** Equal for the addresses at which a server commonly gives one page. */
export function pageIdentity(url: string): string {
  const path = withoutQuery(url).replace(/(\/|\/index\.(html?|php))$/, '');
  const nameOf = (pair: string): string => pair.replace(/=.*/, '');
  // The sort is stable, so the values of one name keep their order.
  const parameters = parametersOf(url, TRACKING)
    .map(inOneSpelling)
    .sort((a, b) => nameOf(a).localeCompare(nameOf(b)));
  // PHP apps choose their pages with such queries.
  const namesAction =
    FORM_ACTION.test(parameters[0] ?? '') && parameters.length === 1 && !url.includes('.php?');
  return join(path, namesAction ? [] : parameters);
}

/** Equal for the addresses of one static file. A query to anything else may well choose the content. */
export function fileIdentity(url: string): string {
  const path = withoutQuery(url);
  return /\.(m?js|css|json|wasm)$/.test(path) ? join(path, parametersOf(url, CACHE_BUSTER)) : url;
}

/** Whether a page's relative links lead to the same places from both addresses. */
export function inSameFolder(one: string, other: string): boolean {
  return new URL('./', one).href === new URL('./', other).href;
}

/** Whether a GET of this address may do something, as an old-fashioned link that signs out or deletes does. */
export function isAction(url: string): boolean {
  return /(log|sign)[-_]?(out|off)|\b(delete|remove|confirm|cancel|unsubscribe)\b/i.test(
    new URL(url).pathname,
  );
}

/** Whether an address that redirected is only another name for its page. Offline, an action must not seem to work. */
export function isAnotherName(url: string): boolean {
  const { pathname, search } = new URL(pageAddress(url));
  return (
    !search && !isAction(url) && !/(log|sign)[-_]?in|\b(add|new|create|copy|duplicate)\b/i.test(pathname)
  );
}
