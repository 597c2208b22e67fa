// Installs what is missing: the npm packages, and the programs named as arguments (see browsers.mjs).
import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { findProgram, PROGRAMS, requireProgram } from './browsers.mjs';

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

async function playwrightHasChromium() {
  const { chromium } = await import('@playwright/test');
  return (
    existsSync(chromium.executablePath()) ||
    run('npx', ['playwright', 'install', 'chromium'], { timeout: 240_000 })
  );
}

const installed = statSync('node_modules/.package-lock.json', { throwIfNoEntry: false });
if (!installed || installed.mtimeMs < statSync('package-lock.json').mtimeMs) {
  console.log('Installing packages...');
  const options = ['--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  if (!run('npm', ['ci', ...options])) fail('npm ci failed; its reason is above.');
}

let missing = process.argv.slice(2).filter((program) => !findProgram(program));
if (missing.includes('chromium') && (await playwrightHasChromium())) {
  missing = missing.filter((program) => program !== 'chromium');
}
if (missing.length) {
  console.log(`Installing ${missing.join(', ')} through apt...`);
  apt('update');
  apt('install', ...missing.flatMap((program) => PROGRAMS[program].packages));
}
try {
  for (const program of missing) requireProgram(program);
} catch (error) {
  fail(error.message);
}
