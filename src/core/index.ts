export { WTinyLfu } from './tinylfu/w-tinylfu.js';
