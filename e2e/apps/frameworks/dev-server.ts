import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { NO_TELEMETRY } from './project.js';

/** Runs a dev server in a project's folder, and waits until it serves `url`. Returns the function that ends it. */
export async function startDevServer(folder: string, command: string[], url: string) {
  const env = {
    ...NO_TELEMETRY,
    ASTRO_DISABLE_UPDATE_CHECK: 'true',
    NODE_OPTIONS: `--import=${new URL('loopback-only.js', import.meta.url)}`,
    PATH: process.env.PATH,
    HOME: folder,
    DB_FILE: join(folder, 'db.json'),
  };
  const [name, ...args] = command;
  // In a group of its own, so that the processes which it starts end with it.
  const server = spawn(join(folder, 'node_modules/.bin', name), args, { cwd: folder, env, detached: true });
  const ended = once(server, 'exit');
  const kill = () => server.exitCode === null && process.kill(-server.pid, 'SIGKILL');
  process.once('exit', kill);
  let log = '';
  for (const output of [server.stdout, server.stderr])
    output.on('data', (text) => {
      log += text;
    });

  async function stop() {
    process.off('exit', kill);
    kill();
    await ended;
    return log;
  }

  const serves = async () => expect((await fetch(url)).status, log).toBe(200);
  await expect(serves)
    .toPass({ timeout: 150_000, intervals: [250] })
    .catch((error) => stop().then(() => Promise.reject(error)));
  return stop;
}
