import { expect, test } from 'vitest';
import { traceContext } from './trace-context.js';

test.each([
  [{ origins: ['*'] }, 'traceContext.origins[0] is "*"'],
  [{ origins: ['https://api.example.com/v1'] }, 'Give an origin'],
  [{ origins: ['https://a b'] }, 'Give an origin'],
  [{ sampleRate: 10 }, 'traceContext.sampleRate is 10'],
  [{ sampled: true }, 'traceContext.sampled is not an option'],
])('%j is refused by name', (options, message) => {
  expect(() => traceContext(options)).toThrow(message);
});
