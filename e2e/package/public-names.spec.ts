import { readFileSync } from 'node:fs';
import { dropInPage, expect, root, test } from '../harness/index.js';
import { exportedNames, memberNames } from './public-names.js';

// The same two functions made this list from the build of 0.1.0. It is never edited.
const released = JSON.parse(readFileSync(new URL('fixtures/names-0.1.0.json', import.meta.url), 'utf8'));

const lost = (before: string[], now: string[] = []) => before.filter((name) => !now.includes(name));

test('every entry of version 0.1.0 still exports its values and types', async () => {
  const now = await exportedNames(root);
  for (const [entry, { file, declared = [], values = [] }] of Object.entries(released.entries)) {
    expect(now[entry]?.file, entry).toBe(file);
    expect(lost(declared, now[entry]?.declared), entry).toEqual([]);
    expect(lost(values, now[entry]?.values), entry).toEqual([]);
  }
});

test('hf and the global Holdfast still have every member of version 0.1.0', async ({ site, open }) => {
  site.serve('/', dropInPage({ cache: '/api/' }));
  const { page, worker } = await memberNames(await open());
  expect(lost(released.members.page, page)).toEqual([]);
  expect(lost(released.members.worker, worker)).toEqual([]);
});
