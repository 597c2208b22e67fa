// Installs what is missing: the npm packages, and the programs named as arguments (see browsers.mjs).
// The argument `npm-apps` stands for the packages of other people's apps, which have a lock file of their own.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { findProgram, PROGRAMS, requireProgram, UNPACKED } from './browsers.mjs';

function run(command, args, options) {
  return (
    spawnSync(command, args, { stdio: 'inherit', shell: process.platform === 'win32', ...options }).status ===
    0
  );
}

function fail(message) {
  console.error(message);
  process.exit(1);
}

function apt(...args) {
  const command = ['env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', '-y', ...args];
  const [first, ...rest] = process.getuid?.() === 0 ? command : ['sudo', ...command];
  return run(first, rest, { stdio: ['inherit', 'ignore', 'inherit'] });
}

/** The folder gets its name last, so that a run which is cut short leaves nothing that looks whole. */
function unpack(packages) {
  mkdirSync(dirname(UNPACKED), { recursive: true });
  const cwd = mkdtempSync(`${UNPACKED}-`);
  const isWhole =
    run('apt-get', ['-qq', 'download', ...packages], { cwd }) &&
    readdirSync(cwd).every((file) => run('dpkg-deb', ['--extract', file, 'root'], { cwd }));
  if (isWhole) renameSync(join(cwd, 'root'), UNPACKED);
  rmSync(cwd, { recursive: true });
}

async function playwrightHasChromium() {
  const { chromium } = await import('@playwright/test');
  return (
    existsSync(chromium.executablePath()) ||
    run('npx', ['playwright', 'install', 'chromium'], { timeout: 240_000 })
  );
}

function installPackages(cwd) {
  const installed = statSync(join(cwd, 'node_modules/.package-lock.json'), { throwIfNoEntry: false });
  if (installed?.mtimeMs >= statSync(join(cwd, 'package-lock.json')).mtimeMs) return;
  console.log(`Installing the packages of ${join(cwd, 'package.json')}...`);
  const options = ['--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  if (!run('npm', ['ci', ...options], { cwd })) fail('npm ci failed; its reason is above.');
}

const names = process.argv.slice(2);
installPackages('.');
if (names.includes('npm-apps')) installPackages('e2e/apps/npm');

let missing = names.filter((name) => name !== 'npm-apps' && !findProgram(name));
if (missing.includes('chromium') && (await playwrightHasChromium())) {
  missing = missing.filter((program) => program !== 'chromium');
}
if (missing.length) {
  console.log(`Installing ${missing.join(', ')} through apt...`);
  apt('update');
  const wanted = missing.map((program) => PROGRAMS[program]);
  const full = wanted.flatMap(({ lean, packages }) => (lean ? [] : packages));
  const lean = wanted.flatMap(({ lean, packages }) => (lean ? packages : []));
  const unpacked = wanted.flatMap(({ unpacked = [] }) => unpacked);
  if (full.length) apt('install', ...full);
  if (lean.length && !apt('install', '--no-install-recommends', ...lean))
    fail('apt failed; its reason is above.');
  if (unpacked.length) unpack(unpacked);
}
try {
  for (const program of missing) requireProgram(program);
} catch (error) {
  fail(error.message);
}
