import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HoldfastError } from '../src/core/errors.js';
import { checkWorkerOptions } from './worker-options.js';

const check = (options) => checkWorkerOptions(options, 'options');

test.each([
  [null, 'options is null. Give a plain object.'],
  [{ routes: {} }, 'options.routes is an object. Give a list.'],
  [{ routes: [{}] }, 'options.routes[0].match is missing. Give an http(s) URL prefix'],
  [
    { routes: [{ match: '/', cahce: 'http' }] },
    'options.routes[0].cahce is not an option. Use one of: match,',
  ],
  [{ routes: [{ match: '/', cache: 'fast' }] }, 'options.routes[0].cache is "fast". Give one of: '],
  [{ routes: [{ match: '/', methods: ['GET POST'] }] }, 'options.routes[0].methods[0] is "GET POST".'],
  [
    { routes: [{ match: '/', budget: 'toString' }] },
    'options.routes[0].budget is "toString", which is not defined',
  ],
  [{ cache: { maxBytes: '10' } }, 'options.cache.maxBytes is "10". Give a number above 0.'],
  [{ cache: { maxBytes: Number.NaN } }, 'options.cache.maxBytes is NaN.'],
  [{ budgets: new Map() }, 'options.budgets is an object. Give a plain object.'],
  [{ use: [{ request: 1 }] }, 'options.use[0].request is 1. Give a function.'],
  [JSON.parse('{"__proto__": {}}'), 'options.__proto__ is not an option.'],
])('%j is refused with its path and a remedy', (options, message) => {
  expect(() => check(options)).toThrow(message);
});

test('a route is named after its prefix, or else its place', () => {
  const { routes } = check({ routes: [{ match: '/api/' }, { match: /x/ }, { match: '/', name: 'rest' }] });
  expect(routes.map(({ name }) => name)).toEqual(['/api/', 'routes[1]', 'rest']);
});

test("checking leaves the app's options as they were", () => {
  const use = [];
  check({ use: [async () => new Response()], routes: [{ match: '/', use }] });
  expect(use).toEqual([]);
});

test('any value in any place is accepted, or refused with a config error', () => {
  const inRoute = ['match', 'exclude', 'methods', 'cache', 'outbox', 'budget', 'retry', 'breaker', 'use'];
  const places = [
    ...['routes', 'cache', 'outbox', 'budgets', 'auth', 'use'].map((key) => (value) => ({ [key]: value })),
    ...inRoute.map((key) => (value) => ({ routes: [{ match: '/', [key]: value }] })),
  ];
  fc.assert(
    fc.property(fc.constantFrom(...places), fc.anything({ withNullPrototype: true }), (place, value) => {
      try {
        check(place(value));
      } catch (error) {
        expect(error).toBeInstanceOf(HoldfastError);
        expect(error.message).toMatch(/^options\./);
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});
