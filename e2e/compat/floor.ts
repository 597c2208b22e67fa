import { createRequire } from 'node:module';
import type { CompatData, Identifier } from '@mdn/browser-compat-data';

const require = createRequire(import.meta.url);

/** The oldest browsers that Holdfast supports, by the names that MDN's data has for them. */
export const FLOOR = { safari: '15.4', safari_ios: '15.4', chrome: '100', firefox: '115' };

let data: CompatData;

/** MDN's browser compatibility data. It is 20 MB, so it is only read by the tests that ask for it. */
export function compatData(): CompatData {
  data ??= require('@mdn/browser-compat-data');
  return data;
}

/** The web's interfaces and JavaScript's built-in objects, by name. */
export const interfaces = () => [compatData().api, compatData().javascript.builtins];

/** A version is a number, "≤37" or "preview". `false` stands for never. */
function isReached(version: string | false | undefined, floor: string) {
  if (!version || version === 'preview') return false;
  return version.replace('≤', '').localeCompare(floor, 'en', { numeric: true }) <= 0;
}

/** The browsers of the floor that do not have a feature under its own name, with no flag. */
export function browsersWithout({ __compat }: Identifier): string[] {
  return Object.entries(FLOOR)
    .filter(([browser, floor]) => {
      const spans = [__compat?.support[browser] ?? []].flat();
      const plain = spans.filter((span) => !span.flags && !span.prefix && !span.alternative_name);
      const has = plain.some(
        (span) => isReached(span.version_added, floor) && !isReached(span.version_removed, floor),
      );
      return spans.length > 0 && !has;
    })
    .map(([browser, floor]) => `${browser} ${floor}`);
}

/** Everything that a browser of the floor lacks, each as a global's name and perhaps one of its members. */
export function newerApis(): string[][] {
  return interfaces()
    .flatMap((group) => Object.entries(group))
    .flatMap(([name, feature]) => [
      ...(browsersWithout(feature).length ? [[name]] : []),
      ...Object.keys(feature)
        .filter((member) => member !== '__compat' && browsersWithout(feature[member]).length)
        .map((member) => [name, member]),
    ]);
}
