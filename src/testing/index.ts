export { type MockFetch, mockFetch } from './mock-fetch.js';
export type { MockCall, MockRoute } from './mock-route.js';
