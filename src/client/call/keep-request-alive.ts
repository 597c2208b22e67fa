import type { Stage } from '../../core/stage.js';

/** Keeps a Request alive while it is in flight: Node stops following its signal once it is collected. */
export const keepRequestAlive: Stage = (context, next) => next().finally(() => context);
