import { transformSync } from 'esbuild';
import { browsersWithout, compatData, FLOOR } from './floor.js';

export const FLOOR_TARGETS = Object.entries(FLOOR).map(
  ([browser, version]) => browser.replace('safari_ios', 'ios') + version,
);

/** The lines of a script that esbuild would have to rewrite for these targets, regular expressions included. */
export function syntaxAbove(target: string[], code: string): string[] {
  const linesFor = (target: string[]) => transformSync(code, { target }).code.split('\n');
  const understood = new Set(linesFor(target));
  return linesFor(['esnext']).filter((line) => !understood.has(line));
}

/** The properties, functions, selectors and at-rules of a style sheet that the floor lacks, outside `@supports`. */
export function cssAboveFloor(sheet: string): string[] {
  const { properties, selectors, types, 'at-rules': atRules } = compatData().css;
  const plain = sheet.replace(/^@supports.*?^}/gms, '');
  const kinds = [
    [/[{;]\s*([a-z-]+):/g, properties],
    [/([a-z-]+)\(/g, { ...types, ...types.color }],
    [/:([a-z][a-z-]*)/g, selectors],
    [/@([a-z-]+)/g, atRules],
  ] as const;
  const names = kinds.flatMap(([pattern, features]) =>
    Array.from(plain.matchAll(pattern), ([, name]) => name).filter(
      (name) => features[name] && browsersWithout(features[name]).length,
    ),
  );
  return [...new Set(names)];
}
