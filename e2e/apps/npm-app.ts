import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import type { Software } from './fixtures.js';
import { ERROR_RECORDER } from './person.js';

export interface NpmApp<Database> {
  /** The folder under `npm/` with its `page.jsx` and `server.js`, which know nothing of Holdfast. */
  name: string;
  /** The attributes of the tag. */
  tag: string;
  /** What its `db.json` holds at the start. */
  database: Database;
  /** More settings for its server. */
  env?: Record<string, string>;
}

/**
 * A small app on other people's libraries. Its server runs in a folder that holds `db.json` and the bundled page,
 * `app.js`, and listens on `PORT`. `npm/serve.js` has what these servers share.
 */
export function npmApp<Database>({
  name,
  tag,
  database,
  env,
}: NpmApp<Database>): Software<{ port: number; db(): Database }> {
  const source = (file: string) => fileURLToPath(new URL(`npm/${name}/${file}`, import.meta.url));
  return {
    tagFor: () => `${ERROR_RECORDER}<script src="/holdfast.js" ${tag}></script>`,
    async start(installation) {
      const file = (name: string) => join(installation.folder, name);
      await writeFile(file('db.json'), JSON.stringify(database));
      await build({
        entryPoints: [source('page.jsx')],
        outfile: file('app.js'),
        bundle: true,
        minify: true,
        jsx: 'automatic',
        logLevel: 'error',
      });
      Object.assign(installation.env, env, { PORT: String(installation.port), NODE_ENV: 'production' });
      await installation.serve(process.execPath, [source('server.js')]);
      return { port: installation.port, db: () => JSON.parse(readFileSync(file('db.json'), 'utf8')) };
    },
  };
}
