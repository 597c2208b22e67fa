import { accessSync, constants, existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';

/** Where a program's `unpacked` packages go. */
export const UNPACKED = join(homedir(), '.cache/holdfast-sw');

/**
 * Each program that the tests drive: the setting that names it, its names on PATH or its whole paths, and Debian's
 * packages for it. `lean` leaves out the packages that those recommend.
 */
export const PROGRAMS = {
  chromium: {
    setting: 'CHROMIUM',
    names: ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'],
    packages: ['chromium'],
  },
  firefox: { setting: 'FIREFOX', names: ['firefox-esr', 'firefox'], packages: ['firefox-esr'] },
  webkitgtk: { setting: 'WEBKIT_WEBDRIVER', names: ['WebKitWebDriver'], packages: ['webkit2gtk-driver'] },
  xvfb: { setting: 'XVFB', names: ['Xvfb'], packages: ['xvfb'] },
  sqlite: { setting: 'SQLITE', names: ['sqlite3'], packages: ['sqlite3'], lean: true },
  django: {
    setting: 'DJANGO_ADMIN',
    names: ['/usr/bin/django-admin'],
    packages: ['python3-django'],
    lean: true,
  },
  // Installed, MediaWiki would bring a web server that listens on port 80, so it is only unpacked.
  mediawiki: {
    setting: 'MEDIAWIKI',
    names: [join(UNPACKED, 'usr/share/mediawiki')],
    packages: ['php-cli', 'php-intl', 'php-mbstring', 'php-sqlite3', 'php-xml'],
    unpacked: ['mediawiki', 'mediawiki-classes'],
    lean: true,
  },
  rails: {
    setting: 'RAILS',
    names: ['/usr/bin/rails'],
    packages: ['ruby-rails', 'ruby-sqlite3', 'ruby-byebug', 'bundler', 'puma'],
    lean: true,
  },
};

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The program's path, from its setting or from PATH; `undefined` if it is in neither. */
export function findProgram(program) {
  const { setting, names } = PROGRAMS[program];
  const named = process.env[setting];
  if (named && !existsSync(named))
    throw new Error(`${setting} is ${named}, which does not exist. Correct or unset it.`);
  const folders = (process.env.PATH ?? '').split(delimiter);
  return named || names.flatMap((name) => folders.map((folder) => resolve(folder, name))).find(isExecutable);
}

/** The program's path. A missing program is an error, never a reason to skip a test. */
export function requireProgram(program) {
  const path = findProgram(program);
  if (path) return path;
  const { setting, packages, unpacked = [] } = PROGRAMS[program];
  throw new Error(
    `${program} is missing. Install it (Debian: ${[...unpacked, ...packages].join(' ')}), or set ${setting} to its path.`,
  );
}
