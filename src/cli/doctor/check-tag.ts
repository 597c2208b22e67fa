import { HoldfastError } from '../../core/errors.js';
import { type Attributes, CONFIG_PARAMETER, type TagConfig, workerUrl } from '../../drop-in/attributes.js';
import { refuseMisspelt } from '../../drop-in/misspelt.js';
import { type Answer, MAX_BYTES, webUrl } from './download.js';
import type { HoldfastTag } from './find-tags.js';
import { error, type Finding, warning } from './finding.js';
import { isJavaScript } from './site.js';

export function noTag({ isCutShort }: Answer): Finding {
  const where = isCutShort ? `The page's start (at most ${MAX_BYTES / 1e6} MB was read)` : 'The page';
  return error(
    `${where} has no script tag for holdfast.js.`,
    'Run "npx holdfast init", and add the lines that it prints. If the app registers a worker by code, as our Vite plugin does, name it: --worker /sw.js',
  );
}

/** Whether the browser runs the tag as a classic script, and once. */
export function* checkLoading([tag, ...others]: HoldfastTag[]): Generator<Finding> {
  if (!tag) return;
  const type = tag.attributes.get('type')?.trim().toLowerCase() || 'text/javascript';
  if (type === 'module') {
    yield error(
      'The tag has type="module", so holdfast.js cannot read its own attributes.',
      'Remove the type. In Astro, add is:inline.',
    );
  } else if (!isJavaScript(type)) {
    yield error(
      `The tag has type="${type}", so the browser does not run it.`,
      'Remove the type. If a consent manager or a CDN puts it there, exempt this script.',
    );
  }
  if (tag.attributes.has('nomodule'))
    yield error('The tag has nomodule, so no current browser runs it.', 'Remove nomodule.');
  if (others.length)
    yield warning(
      `The page has ${others.length + 1} tags for holdfast.js.`,
      'A scope has one worker. Keep one tag.',
    );
}

export interface Registration {
  worker?: URL | undefined;
  config?: TagConfig | undefined;
  findings: Finding[];
}

/** Runs the drop-in's own checks of its attributes, and gives what it would then register. */
export function readAttributes(dataset: Attributes, src: string, base: URL): Registration {
  const findings: Finding[] = [];
  const script = webUrl(src, base);
  const notWeb = (name: string, value: string): Finding =>
    error(`The tag's ${name} is "${value}", which is no http or https URL.`, 'Give a path on this site.');
  if (!script) return { findings: [notWeb('src', src)] };

  const worker = dataset.worker === undefined ? script : webUrl(dataset.worker, base);
  if (!worker) findings.push(notWeb('data-worker', dataset.worker ?? ''));
  try {
    refuseMisspelt(dataset, (message) => findings.push(warning(message, 'As it is, it has no effect.')));
    const registered = workerUrl(dataset, script.href);
    if (dataset.worker === undefined) {
      const url = new URL(registered);
      return { worker: url, config: JSON.parse(url.searchParams.get(CONFIG_PARAMETER) ?? '{}'), findings };
    }
  } catch (refusal) {
    if (!(refusal instanceof HoldfastError)) throw refusal;
    findings.push(error(refusal.problem, refusal.remedy));
  }
  return { worker, findings };
}
