import { testOf } from './fixtures.js';
import { NOTES, readOnlineAndOffline, writeOfflineAndReconnect } from './notes-scenario.js';
import { npmApp } from './npm-app.js';

const tag = 'data-shell data-status data-cache="/graphql" data-outbox="/graphql"';

for (const link of ['POST', 'GET', 'batches', 'persisted queries']) {
  const test = testOf(npmApp({ name: 'apollo', tag, database: NOTES, env: { LINK: link } }));
  const engines = link === 'POST' ? ' @firefox' : '';

  test(`Apollo with ${link} reads and writes offline, and only the invalid write is left${engines}`, async ({
    app,
    network,
    person,
  }) => {
    await readOnlineAndOffline({ network, person });
    // The answer to the batch has data as well as errors.
    await writeOfflineAndReconnect({ app, network, person }, link === 'batches' ? 'unconfirmed' : 'rejected');
  });
}
