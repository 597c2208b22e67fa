export type { Context, Next, Stage } from '../stages/stage.js';
export type { Answer, Queued } from './call-types.js';
export { ClientError, type ClientErrorCode, type Problem } from './client-error.js';
export { type Client, createClient } from './create-client.js';
export type { ClientOptions } from './options.js';
export { type PollError, type PollOptions, poll } from './poll.js';
export { safe } from './safe.js';
