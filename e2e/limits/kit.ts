import type { Page } from '@playwright/test';
import type { Site } from '../harness/index.js';
import type { Server } from '../support/simulation/servers.js';

/** Puts a model of a rate-limited API behind `/api/`. Returns the statuses that it gives, as they come. */
export function serveApi(site: Site, server: Server): number[] {
  const statuses: number[] = [];
  site.app.use('/api/', (request, response) => {
    const { status, headers, body = '{}' } = server(request.originalUrl, Date.now());
    statuses.push(status);
    response.status(status).set(headers).type('json').send(body);
  });
  return statuses;
}

/** Fetches `count` different URLs under `prefix`, at most `width` at a time. A refusal of ours is its reason. */
export function fetchMany(
  page: Page,
  prefix: string,
  count: number,
  width = count,
): Promise<(number | string)[]> {
  return page.evaluate(
    async ([prefix, count, width]) => {
      const results = [];
      let next = 0;
      async function work() {
        while (next < count) {
          const index = next++;
          results[index] = await fetch(prefix + index).then(
            (response) =>
              response.text().then(() => response.headers.get('Holdfast-Refused') ?? response.status),
            () => 'error',
          );
        }
      }
      await Promise.all(Array.from({ length: width }, work));
      return results;
    },
    [prefix, count, width] as const,
  );
}

/** Each tab fetches `each` things at once. */
export async function burst(tabs: Page[], prefix: string, each: number, width = each) {
  const results = await Promise.all(
    tabs.map((tab, index) => fetchMany(tab, `${prefix}${index}/`, each, width)),
  );
  return results.flat();
}

export async function threeTabs(open: () => Promise<Page>): Promise<Page[]> {
  const first = await open();
  return [first, ...(await Promise.all([open(), open()]))];
}

export const count = (results: unknown[], value: unknown): number =>
  results.filter((result) => result === value).length;

/** A point at which handlers wait until the test lets them go on. */
export function barrier() {
  let lift: () => void;
  const lifted = new Promise<void>((resolve) => {
    lift = resolve;
  });
  return { lifted, lift };
}
