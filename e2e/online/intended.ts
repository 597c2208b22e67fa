import type { Difference } from './differences.js';

type Rule = (found: Difference) => boolean;

const all =
  (...rules: Rule[]): Rule =>
  (found) =>
    rules.every((rule) => rule(found));
const is =
  (what: RegExp): Rule =>
  (found) =>
    what.test(found.what);
const forRequest =
  (request: RegExp): Rule =>
  (found) =>
    request.test(found.request);
const inStep =
  (step: RegExp): Rule =>
  (found) =>
    step.test(JSON.stringify(found.step));
const inEngine =
  (engine: string): Rule =>
  (found) =>
    found.engine === engine;
const becomes =
  (value: unknown): Rule =>
  (found) =>
    found.withLayer === value;
const isAdded: Rule = ({ without }) => without === undefined;
const isMissing = becomes(undefined);
const countChangesBy =
  (change: number): Rule =>
  ({ what, without, withLayer }) =>
    what === 'server.count' && withLayer === Number(without) + change;
const isRoutedRead = forRequest(/^(GET|HEAD|OPTIONS) (\{other\})?\/api\//);

/** Every difference that the layer may make online. docs/reference/online.md explains each by this name. */
export const INTENDED: Record<string, Rule[]> = {
  'Our script': [all(is(/^server.count$/), forRequest(/^(GET|HEAD) \/holdfast\.js/))],
  'Idempotency key': [
    all(is(/^server.headers.idempotency-key$/), isAdded, inStep(/"(POST|PUT|PATCH|DELETE|beacon)"/)),
    all(is(/^server.headers.access-control-request-headers$/), inStep(/"\/api\/redirect.*"POST"/)),
    all(countChangesBy(1), forRequest(/^OPTIONS \{other\}/), inStep(/"\/api\/redirect.*"POST"/)),
  ],
  Revalidation: [
    all(isRoutedRead, is(/^server.headers.cache-control$/), becomes('max-age=0')),
    all(isRoutedRead, is(/^server.headers.(if-none-match|if-modified-since)$/), isAdded),
    all(
      isRoutedRead,
      is(/^server.count$/),
      ({ without }) => without === 0,
      forRequest(/\/max-age\/|\/redirect\/30[18]|\/status\/410/),
    ),
    all(is(/^page.headers.date$/), inStep(/\/api\/notes\/max-age\//)),
    // Chromium's own cache, which is not asked, would spell an open range out.
    all(
      isRoutedRead,
      is(/^server.headers.range$/),
      ({ step, withLayer }) => withLayer === step.init?.headers?.Range,
    ),
  ],
  'Merged reads': [all(isRoutedRead, countChangesBy(-1), becomes(1), inStep(/together/))],
  'Cache headers': [all(is(/^page.headers.(cache-status|age)$/), isAdded)],
  'Response type': [all(is(/^page.type$/), becomes('basic'), ({ without }) => without === 'cors')],
  'Request metadata': [
    is(/^server.headers.(sec-fetch-dest|priority|service-worker-navigation-preload)$/),
    all(is(/^server.headers.sec-fetch-(mode|user)$/), inStep(/"(form|beacon)"/)),
    all(is(/^server.headers.cache-control$/), inStep(/"do":"reload"/)),
    all(inEngine('webkitgtk'), is(/^server.headers.authorization$/), isAdded, inStep(/beacon/)),
    all(is(/^server.headers.sec-ch-/), isMissing),
    all(is(/^server.headers.origin$/), isMissing, forRequest(/^GET \//)),
  ],
  'Early aborts': [all(is(/^server.hangUp$/), inStep(/abort-head/))],
  'Upload progress': [all(is(/^page.uploadProgress$/), becomes(false))],
  'Page history': [
    all(inEngine('firefox'), is(/^page.referrer$/), becomes('')),
    all(inEngine('webkitgtk'), is(/^page.redirectCount$/), becomes(0)),
    all(inEngine('firefox'), inStep(/"back".*no-store/)),
  ],
  'Pages of a client-side router': [all(countChangesBy(1), becomes(1), forRequest(/^GET \/pages\/routed$/))],
  'The first visit': [
    // COEP has blocked this script, so the browser's cache lacks it.
    all(countChangesBy(1), forRequest(/^GET \{other\}\/files\/script$/), ({ isolated }) => isolated),
    all(inEngine('webkitgtk'), forRequest(/^GET .*\/files\/(style|script|worker)/)),
    all(inEngine('webkitgtk'), countChangesBy(1), inStep(/first-visit/), forRequest(/first-visit/)),
  ],
};

export const intentOf = (found: Difference) =>
  Object.keys(INTENDED).find((name) => INTENDED[name].some((rule) => rule(found)));
