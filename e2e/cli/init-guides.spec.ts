import { cp, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { stepsOf } from '../apps/frameworks/guide.js';
import { expect, root } from '../harness/index.js';
import { writeFiles } from '../harness/packed.js';
import { test } from './fixtures.js';

const withoutSpace = (code: string) => code.replace(/\s/g, '');

for (const name of ['next', 'sveltekit', 'astro', 'react-router', 'nuxt']) {
  test(`init prints the lines of the ${name} guide, for the file that the guide names`, async ({
    folder,
    holdfast,
  }) => {
    const guide = `docs/guides/${name}.md`;
    const blocks = (await readFile(join(root, guide), 'utf8')).split(/^```\w*\n/m);
    const firstWithTag = blocks.find((block) => /^(\/\/|<!--) .*holdfast\.js/s.test(block)) ?? '';
    const file = firstWithTag.split(/\s/)[1];
    await cp(join(root, 'e2e/apps/frameworks', name, 'package.json'), join(folder, 'package.json'));
    await writeFiles(folder, { [file]: '<html><head></head></html>' });

    const { stdout } = await holdfast(...stepsOf(guide).commands[0]);

    const [step, lines] = stdout.split('\n\n');
    expect(step).toContain(` in ${file}:`);
    expect(lines).toContain('/holdfast.js');
    expect(withoutSpace(firstWithTag)).toContain(withoutSpace(lines));
  });
}
