export type { paths } from '../../support/openapi/weather.js';
