import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formOf, scanHtml } from './scan.js';

test('it finds elements, attributes however they are quoted, and visible text', () => {
  const { tags, textOf } = scanHtml(
    `<!doctype html><FORM a=1 b='>' C="&lt;&#x41;" d><ul><li>one &amp; <b>two</b><li hidden>three</ul><input></form><p>x`,
  );
  expect(tags.map(({ name }) => name)).toEqual(['form', 'ul', 'li', 'b', 'li', 'input', 'p']);
  expect(Object.fromEntries(tags[0].attributes)).toEqual({ a: '1', b: '>', c: '<A', d: '' });
  expect([textOf(tags[2]), textOf()]).toEqual(['one & two', 'one & two x']);
  expect([formOf(tags[5]), formOf(tags[6])]).toEqual([tags[0], undefined]);
});

test('each element lists its children and its text, hidden or not', () => {
  const { tags, children } = scanHtml('a<p hidden>b &amp; <i>c</i></p>');
  expect(children).toEqual(['a', tags[0]]);
  expect(tags[0].children).toEqual(['b &amp; ', tags[1]]);
});

test('a caller may name more entities, and the elements that end a paragraph', () => {
  const html = '<p title="&euro;">&euro;<div>rest</div>';
  const read = ({ tags, textOf }) => [tags[0].attributes.get('title'), textOf(tags[0])];
  expect(read(scanHtml(html))).toEqual(['&euro;', '&euro; rest']);
  expect(read(scanHtml(html, { entity: () => '€', endsParagraph: () => true }))).toEqual(['€', '€']);
});

test('no markup makes it throw, or gives an element that starts after it ends', () => {
  const piece = fc.constantFrom(
    '<',
    '</',
    '>',
    '<p',
    '<script',
    '<!--',
    '"',
    "'",
    '=',
    ' ',
    'a',
    '&#',
    '&#x',
    '999999;',
  );
  fc.assert(
    fc.property(fc.string({ unit: piece, maxLength: 40 }), (html) => {
      const { tags, textOf } = scanHtml(html);
      for (const tag of tags)
        expect([typeof textOf(tag), tag.from <= (tag.to ?? Infinity)]).toEqual(['string', true]);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

// With backtracking, any of these would outlast the test's time limit many times over.
test.each(['<a "', '<a b="', '<div>', '</x>', '<!--', '<script>', '<a /'])(
  'it gets through a megabyte of %s',
  (piece) => {
    expect(scanHtml(`<b>start</b>${piece.repeat(1e6 / piece.length)}`).textOf()).toBe('start');
  },
);
