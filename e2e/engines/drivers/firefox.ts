import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { requireProgram } from '../../../.ci/browsers.mjs';
import { startBidiSession } from './bidi.js';
import type { Engine, Surroundings } from './engine.js';

/** Nothing can tell Firefox to stop a worker, so every scenario runs with one that is stopped this soon when idle. */
const IDLE_MS = 1000;

const QUIET = {
  'app.normandy.enabled': false,
  'app.update.disabledForTesting': true,
  'browser.region.network.url': '',
  'browser.safebrowsing.malware.enabled': false,
  'browser.safebrowsing.phishing.enabled': false,
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
  'toolkit.telemetry.enabled': false,
};

function loopbackOnly(port: number) {
  return {
    'network.proxy.type': 1,
    'network.proxy.http': '127.0.0.1',
    'network.proxy.http_port': port,
    'network.proxy.ssl': '127.0.0.1',
    'network.proxy.ssl_port': port,
    'network.proxy.no_proxies_on': '127.0.0.1',
    'network.proxy.allow_hijacking_localhost': true,
    'network.proxy.allow_bypass': false,
    'network.proxy.failover_direct': false,
    'network.dns.forceResolve': '127.0.0.1',
    'network.dns.native_https_query': false,
    'network.trr.mode': 5,
  };
}

/** The stock browser. Playwright 1.66 cannot drive Firefox ESR, which lacks `emulation.setMediaFeaturesOverride`. */
export async function launchFirefox(
  { folder, deadEndPort }: Surroundings,
  lifetimes: object = { 'dom.serviceWorkers.idle_timeout': IDLE_MS },
): Promise<Engine> {
  const preferences = { ...QUIET, ...loopbackOnly(deadEndPort), ...lifetimes };
  const lines = Object.entries(preferences).map(
    ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});`,
  );
  await writeFile(join(folder, 'user.js'), lines.join('\n'));

  const args = ['--headless', '--no-remote', '--remote-debugging-port=0', '--profile', folder];
  const firefox = spawn(requireProgram('firefox'), args, {
    env: { ...process.env, HOME: folder, MOZ_CRASHREPORTER_DISABLE: '1' },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  process.once('exit', () => firefox.kill());
  const ended = once(firefox, 'exit');
  const url = await new Promise<string>((resolve, reject) => {
    let said = '';
    firefox.stderr.on('data', (text) => {
      said += text;
      const listening = /BiDi listening on (\S+)\s/.exec(said);
      if (listening) resolve(listening[1]);
    });
    ended.then(() => reject(new Error(`Firefox did not start: ${said}`)), reject);
  });

  return {
    ...(await startBidiSession(url)),
    restWorker: () => sleep(2 * IDLE_MS),
    async close() {
      firefox.kill();
      await ended;
    },
  };
}
