import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from '@playwright/test';
import { root } from '../harness/bundle.js';
import { manualPages } from '../harness/manual.js';

const prose = (page: string) => readFileSync(join(root, page), 'utf8').replace(/^```[\s\S]*?^```/gm, '');

/** As GitHub makes them. */
function anchorsOf(page: string) {
  return [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

function linksOf(page: string) {
  return [...prose(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    page,
    target: path ? join(dirname(page), path) : page,
    anchor,
  }));
}

const isBroken = ({ target, anchor }) =>
  !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor));

test('every link in the manual leads to a file and a heading, and every page is linked', () => {
  const links = manualPages().flatMap(linksOf);

  expect(links.filter(isBroken)).toEqual([]);
  expect(manualPages().filter((page) => !links.some(({ target }) => target === page))).toEqual([]);
});

/** The pages that a folder's comments and messages send their readers to. */
function pagesNamedIn(folder: string) {
  const names = readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' });
  return names
    .filter((name) => name.endsWith('.ts'))
    .flatMap((name) => {
      const source = readFileSync(join(root, folder, name), 'utf8');
      const mentions = [...source.matchAll(/(?<![\w/])(docs\/[\w/-]+\.md)(?:#([\w-]+))?/g)];
      return mentions.map(([, target, anchor]) => ({ page: join(folder, name), target, anchor }));
    });
}

test('every page that the source names exists', () => {
  const links = ['src', 'sw'].flatMap(pagesNamedIn);

  expect(links.map(({ target }) => target)).toContain('docs/reference/errors.md');
  expect(links.filter(isBroken)).toEqual([]);
});
