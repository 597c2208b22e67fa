/** The globals by which Next, SvelteKit, Nuxt and React Router hand a page's data to its code. */
const GLOBALS = /^(__next_f|__sveltekit_\w+|__NUXT__|__reactRouterContext)$/;

/**
 * Whether a framework's router runs this page. Such a router fetches a page's data and not its HTML, and does so at
 * will, so rendering a page once more is nothing new to its server.
 */
export function hasRouter(): boolean {
  return Object.keys(window).some((name) => GLOBALS.test(name));
}
