import { expect, testOf } from './fixtures.js';
import { NOTES, readOnlineAndOffline, writeOfflineAndReconnect } from './notes-scenario.js';
import { npmApp } from './npm-app.js';

const tag = 'data-shell data-status data-cache="/api/" data-outbox="/api/"';

for (const link of ['httpLink', 'httpBatchLink', 'httpBatchStreamLink']) {
  for (const superjson of [false, true]) {
    const env = { LINK: link, SUPERJSON: superjson ? 'yes' : '' };
    const test = testOf(npmApp({ name: 'trpc', tag, database: NOTES, env }));
    const engines = superjson && link === 'httpBatchStreamLink' ? ' @firefox' : '';

    test(`tRPC's ${link} ${superjson ? 'with' : 'without'} superjson reads and writes offline${engines}`, async ({
      app,
      network,
      person,
    }) => {
      await readOnlineAndOffline({ network, person });
      // Online, this query has only ever been asked together with another.
      await person.press('[name=owner]');
      await expect.poll(person.screen).toContain(`Ada since a ${superjson ? 'Date' : 'String'}`);
      await writeOfflineAndReconnect({ app, network, person });
    });
  }
}
