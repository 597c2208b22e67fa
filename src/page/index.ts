export { HoldfastError } from '../core/errors.js';
export type { Events } from '../link/events.js';
export type { Holdfast } from './holdfast.js';
export { type RegisterOptions, register } from './register.js';
