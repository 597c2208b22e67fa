import type { Holdfast as ControlApi } from '../page/index.js';
import '../status/element-types.js';

declare global {
  /**
   * What the script tag and the Vite plugin define in a page. There is none while a server renders.
   *
   * @example
   * const hf = await Holdfast.ready;
   */
  var Holdfast: {
    /** Resolves once the worker controls the page. If it rejects, the app's fetches go on without Holdfast. */
    readonly ready: Promise<ControlApi>;
  };
}
