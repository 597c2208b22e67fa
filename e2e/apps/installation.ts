import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect } from '@playwright/test';
import { requireProgram } from '../../.ci/browsers.mjs';
import { freePort } from '../engines/drivers/free-port.js';

export type Installation = Awaited<ReturnType<typeof createInstallation>>;

/** A temporary folder for one app, and a port for its server. Its programs run in the folder, with `env`. */
export async function createInstallation() {
  const folder = await mkdtemp(join(tmpdir(), 'holdfast-app-'));
  const port = await freePort();
  const env: Record<string, string> = { PATH: '/usr/bin:/bin', HOME: folder, LANG: 'C.UTF-8' };
  let stop = async () => {};
  let log = '';

  async function listens() {
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'connect').catch(() => Promise.reject(new Error(`The app is not up: ${log}`)));
    socket.destroy();
  }

  return {
    folder,
    port,
    env,
    /** What its server has printed. */
    log: () => log,
    async run(program: string, args: string[], input = '') {
      const running = promisify(execFile)(program, args, { cwd: folder, env });
      running.child.stdin.end(input || undefined);
      return (await running).stdout;
    },
    /** Starts the server, in place of any that runs. */
    async serve(program: string, args: string[], cwd = folder) {
      await stop();
      const server = spawn(program, args, { cwd, env });
      const ended = once(server, 'exit');
      const kill = () => server.kill('SIGKILL');
      process.once('exit', kill);
      for (const output of [server.stdout, server.stderr])
        output.on('data', (text) => {
          log += text;
        });
      stop = async () => {
        process.off('exit', kill);
        kill();
        await ended;
      };
      await expect(listens).toPass({ timeout: 60_000, intervals: [100] });
    },
    /** The rows of a query on an SQLite file, each with its columns joined by `|`. */
    query(file: string, sql: string) {
      const args = ['-cmd', '.timeout 10000', join(folder, file), sql];
      return execFileSync(requireProgram('sqlite'), args, { encoding: 'utf8' }).split('\n').filter(Boolean);
    },
    async remove() {
      await stop();
      await rm(folder, { recursive: true, force: true });
    },
  };
}
