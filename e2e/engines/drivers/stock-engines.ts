import { launchBareChromium } from './bare-chromium.js';
import type { Surroundings } from './engine.js';
import { launchFirefox } from './firefox.js';
import { launchWebKitGtk } from './webkitgtk.js';

/** The three engines with their own limits on a worker's life, which the other launchers shorten or switch off. */
export const STOCK_ENGINES = {
  chromium: launchBareChromium,
  firefox: (surroundings: Surroundings) => launchFirefox(surroundings, {}),
  webkitgtk: launchWebKitGtk,
};
