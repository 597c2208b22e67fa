import { checkOptions } from '../../sw/kernel/options.js';
import { createMatcher } from '../../sw/kernel/routing/match-route.js';
import { staticRulesFor } from '../../sw/kernel/routing/static-routes.js';

// This runs in a page, for the browser's own URL and URLPattern. No request is ever sent.

const SCOPES = ['https://app.test/', 'https://app.test/a/', 'http://127.0.0.1:8080/(a)/'];
const ORIGINS = [
  ...['https://app.test', 'http://app.test', 'https://app.test:8443', 'https://APP.test:443', '//cdn.test'],
  ...['https://*.app.test', 'https://app.*', 'https://*', 'https://a_b.test.', 'https://bücher.test'],
  ...['http://127.0.0.1:8080', 'http://127.1', 'http://[::1]:8080', 'https://a+b.test', 'https://-.test'],
];
const PIECES = [
  ...'/ / / / / api api a b A v1 . .. .js * * ? ?q= & # % %20 %2F %2f %2e %41 %7E ~ - _'.split(' '),
  ...': :id ( ) (a) { } + \\ | ^ [ ] @ ; , = $ ! " \' ` < é 日本'.split(' '),
  ' ',
];
const METHODS = ['GET', 'GET', 'get', 'HEAD', 'POST', 'post', 'PUT', 'PATCH', 'patch', 'DELETE', 'report'];

/** Each pattern that is not a string, with a path that it matches. */
const OTHERS = [
  [/\.js$/g, '/a.js'],
  [({ url }) => url.searchParams.has('q'), '/?q='],
  [{ test: (url) => url.includes('v1') }, '/v1'],
  [new URLPattern({ pathname: '/api/:id' }), '/api/7'],
  [new URLPattern({ pathname: '/api/(\\d+)' }), '/api/7'],
  [new URLPattern({ pathname: '/API/*' }, { ignoreCase: true }), '/api/'],
  [new URLPattern({ search: 'q=*' }), '/?q='],
  [new URLPattern({ pathname: '/b', hash: '' }), '/b#top'],
  [new URLPattern('https://*.test/a{/b}?'), '/a#top'],
];

/** What the specification's router makes of a condition. */
function meets(request, condition) {
  const tests = {
    urlPattern: (pattern) => pattern.test(request.url),
    requestMethod: (method) => method === request.method,
    requestMode: (mode) => mode === request.mode,
    requestDestination: (destination) => destination === request.destination,
    runningStatus: (status) => status === request.runningStatus,
    not: (inner) => !meets(request, inner),
  };
  return Object.entries(condition).every(([key, value]) => tests[key](value));
}

/** Rules that are wrong in one way each, to show that the search finds such faults. */
const BREAKAGES = {
  'drops the last pattern': (rules) =>
    rules.toSpliced(
      rules.findLastIndex(({ source, condition }) => source === 'fetch-event' && condition.urlPattern),
      1,
    ),
  'names a method': (rules) =>
    rules.map(({ source, condition }) => ({
      source,
      condition: source === 'network' ? condition : { ...condition, requestMethod: 'GET' },
    })),
  'ignores ports': (rules) =>
    rules.map(({ source, condition: { urlPattern, ...rest } }) => ({
      source,
      condition:
        source === 'fetch-event' && /^\d/.test(urlPattern?.port)
          ? { urlPattern: new URLPattern({ port: '' }) }
          : { ...rest, ...(urlPattern && { urlPattern }) },
    })),
};

export const breakages = Object.keys(BREAKAGES);

/** Tries random routes on requests that are made to resemble them. `stolen` has those that a rule wrongly took. */
export function search(seed: number, rounds: number, breakage?: string) {
  let state = seed;
  const below = (count) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
  const pick = (list) => list[below(list.length)];
  const some = (least, most, make) => Array.from({ length: least + below(most - least + 1) }, make);
  const text = (least, most) => some(least, most, () => pick(PIECES)).join('');

  function patternAndExample() {
    if (!below(6)) return pick(OTHERS);
    const prefix = pick(['', '/', '/', `${pick(ORIGINS)}/`, `${pick(ORIGINS)}/`]) + text(1, 5);
    return URL.parse(prefix, SCOPES[0])?.protocol.startsWith('http') ? [prefix, prefix] : patternAndExample();
  }

  const found = { handled: 0, skipped: 0, stolen: [] };
  for (let round = 0; round < rounds; round++) {
    const scope = pick(SCOPES);
    const examples = [];
    function pattern() {
      const [made, example] = patternAndExample();
      examples.push(example);
      return made;
    }
    const given = some(1, 3, () => ({
      match: some(1, 2, pattern),
      exclude: below(4) ? undefined : pattern(),
      methods: below(2) ? undefined : some(1, 3, () => pick(METHODS)),
    }));
    const { routes } = checkOptions({ routes: given }, 'options', []);
    const match = createMatcher(routes, scope);
    const sound = staticRulesFor(routes, below(2) ? [{ unroutedWrite() {} }] : [], scope);
    const rules = breakage ? BREAKAGES[breakage](sound) : sound;

    for (let attempt = 0; attempt < 20; attempt++) {
      const start = below(4) ? pick(examples) : `${pick(ORIGINS)}/`;
      const url = URL.parse(start.replaceAll('*', () => pick(['', 'x', 'a.b', '*'])) + text(0, 2), scope);
      if (!url?.protocol.startsWith('http')) continue;
      const request = {
        url: url.href,
        method: new Request('/', { method: pick(METHODS) }).method,
        mode: pick(['cors', 'same-origin', 'no-cors']),
        destination: pick(['', 'image']),
        runningStatus: pick(['running', 'not-running']),
      };
      const isSkipped = rules.find(({ condition }) => meets(request, condition))?.source === 'network';
      const route = match(request);
      if (route) found.handled++;
      if (isSkipped) found.skipped++;
      if (route && isSkipped) found.stolen.push({ scope, match: route.match.map(String), request });
    }
  }
  return found;
}
