import { CONFIG_PARAMETER } from './attributes.js';

/** The package's version, filled in by the build. */
declare const HOLDFAST_VERSION: string;

const VERSION_PARAMETER = 'holdfast-version';

/** What tells one of the tag's workers from another, whatever else its URL holds. */
function identity({ pathname, searchParams }: URL): string {
  return JSON.stringify([pathname, searchParams.get(CONFIG_PARAMETER)]);
}

/**
 * To the browser, another URL is another worker, so a tag whose `src` has `?t=<now>` would bring an update at every
 * load. The registered URL therefore stays while the configuration and our version are the same. The site's query
 * is not simply dropped, since `?v=2` may be what gets a new version past a CDN.
 */
export async function steadyUrl(wanted: string): Promise<string> {
  const url = new URL(wanted);
  url.hash = '';
  if ([...url.searchParams].length > 1) url.searchParams.set(VERSION_PARAMETER, HOLDFAST_VERSION);

  const held = await navigator.serviceWorker.getRegistration().catch(() => undefined);
  const newest = held?.installing ?? held?.waiting ?? held?.active;
  const registered = new URL(newest?.scriptURL ?? url);
  const isSame =
    identity(registered) === identity(url) &&
    registered.searchParams.get(VERSION_PARAMETER) === HOLDFAST_VERSION;
  return (isSame ? registered : url).href;
}
