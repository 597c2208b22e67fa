import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from './fixtures.js';
import { testOfFramework } from './frameworks/fixtures.js';
import { pluginSteps } from './frameworks/guide.js';

const FRAMEWORKS = [
  { name: 'sveltekit', heading: 'SvelteKit', server: ['build'], served: 'build/client' },
  { name: 'astro', heading: 'Astro', server: ['dist/server/entry.mjs'], served: 'dist/client' },
  { name: 'nuxt', heading: 'Nuxt', server: ['.output/server/index.mjs'], served: '.output/public' },
  {
    name: 'react-router',
    heading: 'React Router',
    server: ['node_modules/@react-router/serve/bin.js', 'build/server/index.js'],
    served: 'build/client',
  },
];

for (const { name, heading, server, served } of FRAMEWORKS) {
  const test = testOfFramework({ name, server, steps: pluginSteps(heading), variant: 'plugin' });

  test(`in ${heading}, the plugin registers a worker with which the prerendered pages open offline`, async ({
    firstBuild,
    network,
    person,
  }) => {
    await person.open('/tasks');
    await person.sees('Sweep');
    await person.tab.evaluate('Holdfast.ready.then(() => {})');

    const worker = readFileSync(join(firstBuild, served, 'sw.js'), 'utf8');
    const urls: string[] = JSON.parse(worker.match(/\[.*\]/)[0]).map(({ url }) => url);
    const code = urls.filter((url) => /\.m?js$/.test(url));
    expect(code.filter((url) => !existsSync(join(firstBuild, served, url)))).toEqual([]);
    expect(urls.filter((url) => /version\.json|latest\.json|\.html$/.test(url))).toEqual([]);

    network.cut();
    // Neither page has been visited.
    for (const path of ['/about', '/about/']) {
      await person.open(path);
      await person.sees('About us');
    }
    await person.goTo('Home', 'Home page');
    await person.goTo('About', 'About us');
    await person.open('/');
    await person.sees('Home page');
  });
}
