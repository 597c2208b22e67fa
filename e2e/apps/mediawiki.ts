import { appendFile } from 'node:fs/promises';
import { join } from 'node:path';
import { requireProgram } from '../../.ci/browsers.mjs';
import type { Installation } from './installation.js';
import type { Person } from './person.js';

const PASSWORD = 'a-test-password';

/** It makes no requests of its own, and writes nothing outside its folder. */
const SETTINGS = `
$wgPingback = $wgUseInstantCommons = $wgEnableEmail = $wgDBerrorLog = false;
$wgDebugLogGroups = [];
$wgCacheDirectory = __DIR__ . '/cache';`;

/** A wiki as MediaWiki's installer makes it. `index.php` serves every page and takes every form. */
export const mediawiki = {
  tagFor(html: string) {
    if (!/<body class="[^"]*\bmediawiki\b/.test(html)) return undefined;
    const [, id = ''] = /"wgUserId":(\d+)/.exec(html) ?? [];
    return `<script src="/holdfast.js" data-shell data-status data-ignore-no-store data-user="${id}"
      data-cache="/load.php" data-outbox="/index.php"></script>`;
  },

  async start({ folder, port, env, run, serve, query }: Installation, url: string) {
    const home = requireProgram('mediawiki');
    const script = (name: string, args: string[], input?: string) =>
      run('php', [join(home, `maintenance/${name}.php`), ...args], input);
    await script('install', [
      ...['--dbtype=sqlite', `--dbpath=${folder}`, '--dbname=wiki', `--confpath=${folder}`, '--skins=Vector'],
      ...[`--server=${url}`, '--scriptpath=', `--pass=${PASSWORD}`, 'Wiki', 'Ana'],
    ]);
    env.MW_CONFIG_FILE = join(folder, 'LocalSettings.php');
    await appendFile(env.MW_CONFIG_FILE, SETTINGS);
    await serve('php', ['-d', 'opcache.enable_cli=1', '-S', `127.0.0.1:${port}`, '-t', home]);

    return {
      /** An edit that does not come through the browser. */
      edit: (title: string, text: string) => script('edit', [title], text),
      /** Each revision but the installer's, oldest first, as `author|title|text`. */
      revisions: () =>
        query(
          'wiki.sqlite',
          `SELECT actor_name, page_title, old_text FROM revision
            JOIN page ON page_id = rev_page JOIN actor ON actor_id = rev_actor
            JOIN slots ON slot_revision_id = rev_id JOIN content ON content_id = slot_content_id
            JOIN text ON CAST(content_address AS TEXT) = 'tt:' || old_id
            WHERE rev_id > 1 ORDER BY rev_id`,
        ),
      endSessions: () =>
        query('wikicache.sqlite', "DELETE FROM objectcache WHERE keyname LIKE '%MWSession%'"),
    };
  },
};

export async function logIn(person: Person) {
  await person.open('/index.php?title=Special:UserLogin');
  await person.submit({ wpName: 'Ana', wpPassword: PASSWORD }, '#wpLoginAttempt');
  await person.untilKept();
}
