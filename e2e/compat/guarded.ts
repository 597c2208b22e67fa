/** Each API above the floor that we use: in which sources, and why a browser without it comes to no harm. */
export const GUARDED: { apis: string[]; files: string[]; reason: string }[] = [
  {
    apis: ['CSSStyleSheet.CSSStyleSheet', 'CSSStyleSheet.replaceSync', 'ShadowRoot.adoptedStyleSheets'],
    files: ['src/ui/add-styles.ts'],
    reason: 'Without them, a <style> is added.',
  },
  {
    apis: ['Window.cookieStore', 'CookieStore.get', 'CookieStore.getAll'],
    files: ['sw/outbox/sending/csrf.ts', 'sw/kernel/cookies.ts'],
    reason: 'Called with `?.`. Without it, every cookie is as hidden as an HttpOnly one.',
  },
  {
    apis: ['FetchEvent.resultingClientId'],
    files: ['sw/kernel/fetch-events.ts', 'sw/kernel/late-answers.ts'],
    reason: 'Only read, and taken as empty.',
  },
  {
    apis: ['PerformanceResourceTiming.responseStatus'],
    files: ['src/drop-in/page-resources.ts'],
    reason: 'Without it, files that failed are reported too, and the worker finds that out.',
  },
  {
    apis: ['PerformanceResourceTiming.transferSize'],
    files: ['src/page/register.ts'],
    reason: 'Without it, every page reached by Back counts as possibly old, which is the safe side.',
  },
  {
    apis: ['Request.body'],
    files: ['src/core/bytes.ts', 'sw/outbox/uploads/read-file.ts'],
    reason: 'Without it, the body is read whole.',
  },
  {
    apis: ['StorageManager.estimate'],
    files: ['src/page/holdfast.ts', 'sw/cache/saved/storage/room.ts', 'sw/outbox/uploads/room.ts'],
    reason: 'Called with `?.`. Without it, `usage` and `quota` are undefined.',
  },
  {
    apis: ['Navigator.connection'],
    files: ['src/page/saved.ts', 'sw/cache/saved/refreshes.ts'],
    reason: 'Read with `?.`. Without it, nobody can have asked to save data.',
  },
  {
    apis: ['IDBFactory.databases'],
    files: ['sw/cache/saved/storage/disk.ts'],
    reason: 'Called with `?.`. Without it, the database of saved sets is made before anything is saved.',
  },
  {
    apis: ['trustedTypes'],
    files: ['src/page/script-url.ts'],
    reason: 'A browser without Trusted Types takes strings.',
  },
  {
    apis: ['URLPattern', 'URLPattern.URLPattern'],
    files: ['sw/kernel/routing/static-routes.ts', 'sw/shell/keep-loaded.ts', 'sw/shell/router-data.ts'],
    reason: 'Only reached in a browser that has `addRoutes`, and inside a `try`.',
  },
];

/** Styles that an older browser ignores. It then has one layout, and a page that scrolls behind the list. */
export const OPTIONAL_CSS = ['container', 'container-type', 'overscroll-behavior'];
