import { unescape as decodePercents } from 'node:querystring';
import { parseArgs } from 'node:util';
import { HoldfastError } from '../../core/errors.js';
import type { Command } from '../command.js';
import { readDropIn } from '../drop-in-file.js';
import { isLoopback } from './check-page.js';
import { createDownload, webUrl } from './download.js';
import { examine } from './examine.js';
import { report } from './report.js';

const EXAMPLE = 'For example: holdfast doctor http://localhost:3000/';
const MAX_TIMEOUT_SECONDS = 600;

/** As in a browser's address bar, the scheme may be left out. */
function withScheme(address: string): string {
  if (/^[a-z][a-z\d+.-]*:(?!\d)|^[/.]/i.test(address)) return address;
  return `${isLoopback(webUrl(`http://${address}`)?.hostname ?? '') ? 'http' : 'https'}://${address}`;
}

export const doctor: Command = {
  usage: 'doctor URL [--worker PATH] [--timeout SECONDS]',
  summary: 'Fetch a running site, and name what will not work there',
  details: `URL is one of the site's pages. It exits with 1 if it finds an error, and with 0 for warnings alone.

  --worker PATH       The worker's URL, for an app that registers it by code and has no tag
  --timeout SECONDS   How long each request may take (default: 15)`,

  async run(args) {
    const { positionals, values } = parseArgs({
      args,
      allowPositionals: true,
      options: { worker: { type: 'string' }, timeout: { type: 'string', default: '15' } },
    });
    const address = withScheme(positionals[0] ?? '');
    const url = positionals.length === 1 ? webUrl(address) : undefined;
    if (!url) throw new HoldfastError('argument', 'doctor takes one http or https URL.', EXAMPLE);
    const seconds = Number(values.timeout);
    if (!(seconds > 0 && seconds <= MAX_TIMEOUT_SECONDS)) {
      const remedy = `Give a number of seconds, up to ${MAX_TIMEOUT_SECONDS}.`;
      throw new HoldfastError('argument', `--timeout is ${values.timeout}.`, remedy);
    }
    if (values.worker !== undefined && !(values.worker && webUrl(values.worker, url)))
      throw new HoldfastError('argument', `--worker is "${values.worker}".`, 'Give a path, such as /sw.js.');

    const { username, password } = new URL(address);
    const login = username ? decodePercents(`${username}:${password}`) : undefined;
    const { url: reached, findings } = await examine({
      url,
      worker: values.worker,
      installed: await readDropIn(),
      download: createDownload(Math.ceil(seconds * 1000), url.origin, login),
    });
    const place = reached.href === url.href ? url.href : `${reached.href}, to which ${url.href} redirects`;
    return { text: report(place, findings), failed: findings.some(({ level }) => level === 'error') };
  },
};
