import type { Runtime } from '../kernel/runtime.js';

/** Asks an adapter. One that throws is reported and has no say, since its fault must not cost the page its write. */
export function reporting<T>({ report }: Pick<Runtime, 'report'>, ask: () => T): T | undefined {
  try {
    return ask();
  } catch (error) {
    report(error);
    return undefined;
  }
}
