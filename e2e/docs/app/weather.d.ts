export type { paths } from '../../../src/client/fixtures/weather.js';
