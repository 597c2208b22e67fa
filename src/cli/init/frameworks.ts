import { posix } from 'node:path';
import { HoldfastError } from '../../core/errors.js';
import * as lines from './lines.js';
import type { Project, Setting } from './project.js';
import { API_ROUTES, NO_STORE_PAGES, PAGE_ACTIONS, type StartingTag } from './starting-tags.js';

/** Where things go in one project. */
export interface Layout {
  /** The folder whose files are served as they are. */
  folder: string;
  /** The path at which that folder is served. Default: the root. */
  base?: Setting | undefined;
  /** The file that the lines go in, if it was found. */
  file: string | undefined;
}

export interface Framework {
  name: string;
  lines: lines.Lines;
  /** Default: one that queues no writes. */
  tag?: StartingTag;
  /** Where in the file the lines go. Default: in the `<head>`. */
  place?: string;
  /** Set if it puts the base path before the tag's `src` by itself. */
  addsBase?: boolean;
  isUsedBy(project: Project): boolean;
  layout(project: Project): Layout;
}

const HEAD = /<head[\s>]/i;
const DOCUMENT = /<html[\s>]/i;

/** A folder that is set by code is not guessed at: the file would land where nothing serves it. */
function folderFrom(setting: Setting | undefined, usual: string): string {
  if (!setting || setting.value !== undefined) return setting?.value ?? usual;
  throw new HoldfastError(
    'config',
    `${setting.file} sets ${setting.path} by code, so the folder of static files is not known.`,
    `Give it, for example: holdfast init ${usual === '.' ? 'public' : usual}`,
  );
}

function viteLayout(project: Project, file: (root: string) => string | undefined): Layout {
  const root = folderFrom(project.setting('vite.config', 'root'), '.');
  return {
    folder: posix.join(root, folderFrom(project.setting('vite.config', 'publicDir'), 'public')),
    base: project.setting('vite.config', 'base'),
    file: file(root),
  };
}

/** SvelteKit takes its settings in a file of its own, or as the argument of its Vite plugin. */
function kitSetting(project: Project, path: string): Setting | undefined {
  return project.setting('svelte.config', `kit.${path}`) ?? project.setting('vite.config', `plugins.${path}`);
}

function serverRendered(name: string, marker: string, views: string, usual: string): Framework {
  return {
    name,
    lines: lines.html,
    isUsedBy: (project) => project.has(marker),
    layout: (project) => ({
      folder: 'public',
      file:
        project.find([views], new RegExp(`/${usual}\\.`), HEAD) ?? project.find([views], /^(?!.*mail)/, HEAD),
    }),
  };
}

/** The first that a project uses is taken, so Vite, which most of the others use too, comes last. */
export const FRAMEWORKS: Framework[] = [
  {
    name: 'Next',
    tag: NO_STORE_PAGES,
    lines: lines.jsx,
    isUsedBy: (project) => project.dependsOn('next'),
    layout: (project) => ({
      folder: 'public',
      base: project.setting('next.config', 'basePath'),
      file:
        project.find(['app', 'src/app'], /\/layout\.[jt]sx?$/, DOCUMENT) ??
        project.find(['pages', 'src/pages'], /\/_document\.[jt]sx?$/, DOCUMENT),
    }),
  },
  {
    name: 'SvelteKit',
    tag: PAGE_ACTIONS,
    lines: lines.html,
    isUsedBy: (project) => project.dependsOn('@sveltejs/kit'),
    layout: (project) => ({
      folder: folderFrom(kitSetting(project, 'files.assets'), 'static'),
      base: kitSetting(project, 'paths.base'),
      file: [kitSetting(project, 'files.appTemplate')?.value ?? 'src/app.html'].find(project.has),
    }),
  },
  {
    name: 'Nuxt',
    tag: API_ROUTES,
    lines: lines.nuxt,
    place: 'defineNuxtConfig({ ... })',
    isUsedBy: (project) => project.dependsOn('nuxt'),
    layout(project) {
      const folder = folderFrom(project.setting('nuxt.config', 'dir.public'), 'public');
      // Nuxt 3 looks for it under srcDir, and Nuxt 4 at the top.
      const inSource = posix.join(project.setting('nuxt.config', 'srcDir')?.value ?? '.', folder);
      return {
        folder: [folder, inSource].find(project.has) ?? folder,
        base: project.setting('nuxt.config', 'app.baseURL'),
        file: ['nuxt.config.js', 'nuxt.config.mjs'].find(project.has) ?? 'nuxt.config.ts',
      };
    },
  },
  {
    name: 'Astro',
    tag: PAGE_ACTIONS,
    lines: lines.astro,
    isUsedBy: (project) => project.dependsOn('astro'),
    layout(project) {
      const source = project.setting('astro.config', 'srcDir')?.value ?? 'src';
      return {
        folder: folderFrom(project.setting('astro.config', 'publicDir'), 'public'),
        base: project.setting('astro.config', 'base'),
        file: project.find([posix.join(source, 'layouts'), source], /\.astro$/, HEAD),
      };
    },
  },
  {
    name: 'React Router',
    tag: PAGE_ACTIONS,
    lines: lines.jsx,
    isUsedBy: (project) => project.dependsOn('@react-router/dev'),
    layout(project) {
      const app = project.setting('react-router.config', 'appDirectory')?.value ?? 'app';
      return viteLayout(project, (root) => project.find([posix.join(root, app)], /\/root\.[jt]sx?$/, HEAD));
    },
  },
  serverRendered('Rails', 'config/application.rb', 'app/views/layouts', 'application'),
  serverRendered('Laravel', 'artisan', 'resources/views', '(app|head)'),
  serverRendered('Symfony', 'symfony.lock', 'templates', 'base'),
  {
    name: 'Create React App',
    lines: lines.html,
    isUsedBy: (project) => project.dependsOn('react-scripts'),
    layout: (project) => ({ folder: 'public', file: ['public/index.html'].find(project.has) }),
  },
  {
    name: 'Vite',
    lines: lines.html,
    addsBase: true,
    isUsedBy: (project) => project.dependsOn('vite'),
    layout: (project) => viteLayout(project, (root) => [posix.join(root, 'index.html')].find(project.has)),
  },
];
