import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from '@playwright/test';
import { requireProgram } from '../../../.ci/browsers.mjs';
import type { Engine, Surroundings } from './engine.js';
import { freePort } from './free-port.js';
import { startSession } from './webdriver.js';

/** WebKit never stops a worker that has a page. It does so 10 s after the origin's last page has gone. */
const AWAY_MS = 15_000;

/** MiniBrowser under automation, on a display of its own. Its profile is ephemeral, as a private window's is. */
export async function launchWebKitGtk({ folder, deadEndPort }: Surroundings): Promise<Engine> {
  const [driverPath, xvfbPath] = ['webkitgtk', 'xvfb'].map(requireProgram);
  const children: ChildProcess[] = [];
  function endChildren() {
    for (const child of children) child.kill();
  }
  process.once('exit', endChildren);

  const xvfb = spawn(xvfbPath, ['-displayfd', '1', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  children.push(xvfb);
  const [display] = await Promise.race([once(xvfb.stdout, 'data'), once(xvfb.stdout, 'end')]);
  if (!display) throw new Error(`${xvfbPath} ended without opening a display.`);

  const port = await freePort();
  const env = {
    PATH: process.env.PATH,
    HOME: folder,
    DISPLAY: `:${String(display).trim()}`,
    DBUS_SESSION_BUS_ADDRESS: 'disabled:',
    NO_AT_BRIDGE: '1',
    WEBKIT_DISABLE_COMPOSITING_MODE: '1',
  };
  children.push(spawn(driverPath, ['--host=127.0.0.1', `--port=${port}`], { env, stdio: 'ignore' }));
  const url = `http://127.0.0.1:${port}`;
  await expect(() => fetch(`${url}/status`), `${driverPath} answers`).toPass({ timeout: 30_000 });

  const deadEnd = `127.0.0.1:${deadEndPort}`;
  const session = await startSession(url, {
    timeouts: { script: 60_000 },
    proxy: { proxyType: 'manual', httpProxy: deadEnd, sslProxy: deadEnd, noProxy: ['127.0.0.1'] },
  });
  return {
    ...session,
    async restWorker(tab) {
      const here = await tab.evaluate(() => location.href);
      await tab.goto('about:blank');
      await sleep(AWAY_MS);
      await tab.goto(here);
      await tab.evaluate('ready.then(() => {})');
    },
    close: () => session.close().finally(endChildren),
  };
}
