import { expect } from 'vitest';
import { collect, failure, test } from '../../../e2e/client/node-site.js';
import { paginate } from '../index.js';
import { nextLink } from './link-header.js';

const dataOf = async (pages) => (await collect(pages)).map(({ data }) => data);

test('the next link is found among others, however it is written', () => {
  const cases = [
    ['<a?x=1,2>; rel="prev", <b>; rel="next"', 'b'],
    ['<a>; title="x, <c>; rel=next"; rel=prev, <b>;REL=Next', 'b'],
    ['<b>; rel="last next"', 'b'],
    ['<a>; rel="next-archive"', undefined],
    [null, undefined],
  ];
  for (const [header, link] of cases) expect(nextLink(header)).toBe(link);
});

test('Link headers are followed, one page at a time, with no query twice', async ({ api, site }) => {
  site.app.get('/v/list', ({ query: { n = '1' } }, response) => {
    if (+n < 3) response.set('Link', `<list?n=${+n + 1}&f={a}&key=k>; rel=next`);
    response.json(+n);
  });
  const pages = paginate(api.extend({ query: { key: 'k' } }), '/v/list', { query: { size: 2 } });
  expect((await pages.next()).value.data).toBe(1);
  expect(site.arrivals()).toHaveLength(1);
  expect(await dataOf(pages)).toEqual([2, 3]);
  expect(
    site
      .arrivals()
      .map(({ url }) => url)
      .slice(0, 2),
  ).toEqual(['/v/list?key=k&size=2', '/v/list?n=2&f={a}&key=k']);
});

test('a cursor is passed on until there is none, and 0 is one', async ({ api, site }) => {
  const nexts = { undefined: 0, 0: 'a&b', 'a&b': null };
  site.app.get('/list', ({ query }, response) => response.json({ next: nexts[query.after] }));
  const cursor = { param: 'after', next: (data) => data.next };
  expect(await dataOf(paginate(api, '/list', { cursor }))).toEqual([
    { next: 0 },
    { next: 'a&b' },
    { next: null },
  ]);
});

test('pages are counted until one is empty, or hasMore says no', async ({ api, site }) => {
  site.app.get('/list', ({ query: { p } }, response) => response.json(+p < 3 ? [+p] : []));
  expect(await dataOf(paginate(api, '/list', { page: { param: 'p' } }))).toEqual([[1], [2]]);
  const page = { param: 'p', first: 0, hasMore: ([n]) => n < 1 };
  expect(await dataOf(paginate(api, '/list', { page }))).toEqual([[0], [1]]);
});

test('a list that would never end, or that leaves the origin, is an error', async ({ api, site }) => {
  site.app.get('/loop', (_request, response) => response.set('Link', '</loop>; rel=next').json([1]));
  const elsewhere = `<${site.url.replace('http', 'https')}/a>; rel=next`;
  site.app.get('/away', (_request, response) => response.set('Link', elsewhere).json({}));
  const cases = [
    ['/loop', {}, 'already read'],
    ['/loop', { cursor: { param: 'c', next: () => 'same' } }, 'already read'],
    ['/loop', { page: { param: 'p' } }, 'same page again'],
    ['/away', {}, 'another origin'],
    ['/away', { page: { param: 'p' } }, 'hasMore'],
  ];
  for (const [path, options, message] of cases)
    expect((await failure(collect(paginate(api, path, options)))).message).toContain(message);
});
