import fc from 'fast-check';
import { expect, test } from 'vitest';
import { COMPUTED, readSetting } from './read-setting.js';

test.each([
  ["export default { base: '/shop/' }", '/shop/'],
  ['module.exports = { "base": "/shop/", }', '/shop/'],
  ['export default defineConfig(({ mode }) => ({ base: `/shop/` }))', '/shop/'],
  ["export default defineConfig(() => { const a = 1; return { port: 1, base: '/shop/' }; })", '/shop/'],
  ["const config: Config = { base: '/shop/' as const }; export default wrap(config)", '/shop/'],
  ["const base = '/shop/'\nexport default { base }", '/shop/'],
  ["const path = '/shop/'; export default { base: path }", '/shop/'],
  ["export default { site: 'https://a.example', test: /['{]/, base: '/shop/' }", '/shop/'],
  ["export default {\n// base: '/old/',\n/* base: '/older/', */ base: '/shop/' // }\n}", '/shop/'],
  ["export default { plugins: [pwa({ base: '/other/' })], server: { base: '/other/' } }", undefined],
  ['export default { note: "base: \'/other/\'" }', undefined],
  ['export default { base: process.env.BASE }', COMPUTED],
  ["export default { base: dev ? '' : '/shop/' }", COMPUTED],
  ["export default { base: '/shop' + version }", COMPUTED],
  ["const base = '/shop' + version; export default { base }", COMPUTED],
  // biome-ignore lint/suspicious/noTemplateCurlyInString: This is a file's source.
  ['export default { base: `/${name}/` }', COMPUTED],
])('in %j, base is %s', (source, value) => {
  expect(readSetting(source, 'base')).toBe(value);
});

test('a nested setting is found by all of its keys, whatever stands beside it', () => {
  const others = fc.dictionary(fc.stringMatching(/^x\w*$/), fc.jsonValue({ maxDepth: 2 }));
  fc.assert(
    fc.property(others, others, (outer, inner) => {
      const config = { ...outer, paths: { base: '/no' }, kit: { ...inner, paths: { base: '/shop' } } };
      expect(readSetting(`export default ${JSON.stringify(config)}`, 'kit.paths.base')).toBe('/shop');
    }),
    { seed: 1 },
  );
});
