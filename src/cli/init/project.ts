import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { HoldfastError } from '../../core/errors.js';
import { COMPUTED, readSetting } from './read-setting.js';

/** A setting of the project's, and the file that has it. */
export interface Setting {
  file: string;
  path: string;
  /** Missing if the file works it out as it runs. */
  value?: string;
}

/** What `init` asks about the folder that it is run in. Paths are relative to that folder. */
export interface Project {
  dependsOn(name: string): boolean;
  has(path: string): boolean;
  /** Empty if there is no such file. */
  read(path: string): string;
  /** The first of these settings that a configuration file has. `name` is the file's, without its extension. */
  setting(name: string, ...paths: string[]): Setting | undefined;
  /** The file under these folders, the nearest first, whose name and content match. */
  find(folders: string[], name: RegExp, content: RegExp): string | undefined;
}

const EXTENSIONS = ['js', 'mjs', 'ts', 'cjs', 'mts', 'cts'];

function dependenciesIn(manifest: string): object {
  try {
    const { dependencies, devDependencies } = JSON.parse(manifest || '{}');
    return { ...dependencies, ...devDependencies };
  } catch (cause) {
    const problem = `package.json cannot be read: ${(cause as Error).message}.`;
    throw new HoldfastError('config', problem, 'Mend it, or give the folder: holdfast init public', cause);
  }
}

export function openProject(root: string): Project {
  const has = (path: string): boolean => existsSync(join(root, path));

  function read(path: string): string {
    try {
      return new TextDecoder().decode(readFileSync(join(root, path)));
    } catch {
      return '';
    }
  }

  function filesUnder(folder: string): string[] {
    const names = has(folder) ? readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' }) : [];
    const paths = names.map((name) => join(folder, name).replaceAll('\\', '/')).sort();
    return paths.sort((a, b) => a.split('/').length - b.split('/').length);
  }

  const dependencies = dependenciesIn(read('package.json'));
  return {
    has,
    read,
    dependsOn: (name) => Object.hasOwn(dependencies, name),
    setting(name, ...paths) {
      const file = EXTENSIONS.map((extension) => `${name}.${extension}`).find(has);
      if (!file) return undefined;
      for (const path of paths) {
        const value = readSetting(read(file), path);
        if (value !== undefined) return { file, path, value: value === COMPUTED ? undefined : value };
      }
      return undefined;
    },
    find: (folders, name, content) =>
      folders.flatMap(filesUnder).find((path) => name.test(path) && content.test(read(path))),
  };
}
