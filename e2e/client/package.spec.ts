import { cp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import { root } from '../harness/bundle.js';
import { run, scratch, writeFiles } from '../harness/packed.js';

test('with no optional peer installed, the mock and samples work, and OpenAPI says what to install', async () => {
  const folder = await scratch();
  try {
    for (const name of ['dist', 'package.json'])
      await cp(join(root, name), join(folder, name), { recursive: true });
    await writeFiles(folder, {
      'town.json': '{"name":"Oslo"}',
      'api.yaml': 'openapi: 3.1.0',
      'app.js':
        "import { mockFetch } from 'holdfast-sw/testing'; console.log(mockFetch().calls.length + ' calls')",
    });
    expect(await run(folder, 'node', 'app.js')).toBe('0 calls\n');
    expect(await run(folder, 'node', 'dist/cli.js', 'types', 'town.json')).toContain('Wrote api.d.ts: Town');
    await expect(run(folder, 'node', 'dist/cli.js', 'types', 'api.yaml')).rejects.toThrow(
      'npm install --save-dev openapi-typescript',
    );
  } finally {
    await rm(folder, { recursive: true });
  }
});
