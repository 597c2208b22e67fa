import { requireProgram } from '../../.ci/browsers.mjs';
import type { Installation } from './installation.js';
import type { Person } from './person.js';

const PASSWORD = 'a-test-password';
const USER_IDS = { ana: '1', ben: '2' };

const SEED = `
from django.contrib.auth.models import Group, User
for name in ${JSON.stringify(Object.keys(USER_IDS))}: User.objects.create_superuser(name, password='${PASSWORD}')
for name in ['Editors', 'Readers']: Group.objects.create(name=name)`;

/** The admin of an unchanged `startproject`, with two users and two groups. */
export const django = {
  /** The admin's base template has the container, and greets whoever is logged in. */
  tagFor(html: string) {
    if (!html.includes('<div id="container">')) return undefined;
    const [, name] = /id="user-tools">[^<]*<strong>(\w+)</.exec(html) ?? [];
    return `<script src="/holdfast.js" data-shell data-status data-ignore-no-store data-user="${USER_IDS[name] ?? ''}"
      data-cache="/admin/" data-outbox="/admin/auth/"></script>`;
  },

  start: (installation: Installation) => startDjango(installation),
};

/** `edit` may change the new project before its server starts. */
export async function startDjango(
  installation: Installation,
  edit?: (installation: Installation) => Promise<void>,
) {
  const { folder, port, env, run, serve, query } = installation;
  const admin = requireProgram('django');
  await run(admin, ['startproject', 'office', '.']);
  Object.assign(env, { PYTHONPATH: folder, DJANGO_SETTINGS_MODULE: 'office.settings' });
  await run(admin, ['migrate']);
  await run(admin, ['shell', '--command', SEED]);
  await edit?.(installation);
  await serve(admin, ['runserver', '--noreload', `127.0.0.1:${port}`]);

  const rows = (sql: string) => query('db.sqlite3', sql);
  return {
    groups: () => rows('SELECT name FROM auth_group ORDER BY name'),
    /** The admin's own record of each save, oldest first. */
    history: () =>
      rows(`SELECT username || IIF(action_flag = 1, ' added ', ' changed ') || object_repr
          FROM django_admin_log JOIN auth_user ON auth_user.id = user_id ORDER BY django_admin_log.id`),
    removeGroup: (name: string) => rows(`DELETE FROM auth_group WHERE name = '${name}'`),
    endSessions: () => rows('DELETE FROM django_session'),
  };
}

/** Logs in from the form that Django shows in place of its home page. */
export async function logIn(person: Person, username: keyof typeof USER_IDS) {
  await person.open('/admin/');
  // A no-store page is kept only if the worker saw it arrive, and a person takes longer to type than it does to start.
  await person.tab.evaluate('Holdfast.ready.then(() => {})');
  await person.submit({ username, password: PASSWORD }, '[type=submit]');
  await person.untilKept();
}
