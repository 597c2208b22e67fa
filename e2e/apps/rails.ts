import { randomUUID } from 'node:crypto';
import { requireProgram } from '../../.ci/browsers.mjs';
import type { Installation } from './installation.js';

/** These would need the network, or Node's packages. */
const LEFT_OUT = ['bundle', 'git', 'listen', 'sprockets', 'javascript', 'webpack-install'];

/** Scaffolds for shelves and their books, in production mode. It has no logins, and so names no user. */
export const rails = {
  /** The layout has the CSRF token. The static error pages do not use it. */
  tagFor: (html: string) =>
    html.includes('name="csrf-token"')
      ? '<script src="/holdfast.js" data-shell data-status data-outbox="/books"></script>'
      : undefined,

  async start({ port, env, run, serve, query }: Installation) {
    const command = (line: string) => run(requireProgram('rails'), line.split(' '));
    const rows = (sql: string) => query('db/production.sqlite3', sql);
    /** A session is a cookie that is sealed with the secret, so a new secret ends them all. */
    function serveWithNewSecret() {
      env.SECRET_KEY_BASE = randomUUID();
      return serve('puma', ['--bind', `tcp://127.0.0.1:${port}`, '--config', '-']);
    }

    await command(`new . --minimal ${LEFT_OUT.map((part) => `--skip-${part}`).join(' ')}`);
    Object.assign(env, { RAILS_ENV: 'production', RAILS_LOG_TO_STDOUT: '1', SECRET_KEY_BASE: randomUUID() });
    await command('generate scaffold Shelf');
    await command('generate scaffold Book title:string shelf:references');
    await command('db:migrate');
    rows(`INSERT INTO shelves VALUES (1, datetime(), datetime());
      INSERT INTO books VALUES (1, 'Draft', 1, datetime(), datetime())`);
    await serveWithNewSecret();

    return { titles: () => rows('SELECT title FROM books ORDER BY id'), endSessions: serveWithNewSecret };
  },
};
