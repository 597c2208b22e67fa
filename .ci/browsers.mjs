import { accessSync, constants, existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Each program that the tests drive: the setting that names it, its names on PATH, and Debian's packages for it. */
export const PROGRAMS = {
  chromium: {
    setting: 'CHROMIUM',
    names: ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'],
    packages: ['chromium'],
  },
  firefox: { setting: 'FIREFOX', names: ['firefox-esr', 'firefox'], packages: ['firefox-esr'] },
  webkitgtk: { setting: 'WEBKIT_WEBDRIVER', names: ['WebKitWebDriver'], packages: ['webkit2gtk-driver'] },
  xvfb: { setting: 'XVFB', names: ['Xvfb'], packages: ['xvfb'] },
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
  return named || names.flatMap((name) => folders.map((folder) => join(folder, name))).find(isExecutable);
}

/** The program's path. A missing program is an error, never a reason to skip a test. */
export function requireProgram(program) {
  const path = findProgram(program);
  if (path) return path;
  const { setting, packages } = PROGRAMS[program];
  throw new Error(
    `${program} is missing. Install it (Debian: ${packages.join(' ')}), or set ${setting} to its path.`,
  );
}
