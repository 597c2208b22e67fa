import { expect, test } from 'vitest';
import { readSettings } from './settings.js';

test('flags and variables are read, with defaults', () => {
  expect(readSettings([], {})).toMatchObject({ live: false, port: 4780 });
  expect(readSettings(['--live'], { PORT: '0' })).toMatchObject({ live: true, port: 0 });
});

test.each([
  [['--lvie'], {}, /--lvie[\s\S]*Usage/],
  [[], { PORT: 'eighty' }, /PORT is "eighty"/],
  [[], { PORT: '70000' }, /0 to 65535/],
  [[], { OPEN_METEO_URL: 'localhost:80' }, /OPEN_METEO_URL/],
])('a wrong setting is refused by name (%#)', (args, env, message) => {
  expect(() => readSettings(args, env)).toThrow(message);
});
