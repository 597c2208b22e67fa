import { HoldfastError } from '../../core/errors.js';
import { scanHtml } from '../../core/html/scan.js';
import { checkKeeping, checkPage } from './check-page.js';
import { checkPagePolicies, checkWorkerPolicies } from './check-policies.js';
import { checkLoading, noTag, type Registration, readAttributes } from './check-tag.js';
import { checkPlace, checkScript, whyNoScript } from './check-worker.js';
import { type Answer, type Download, webUrl } from './download.js';
import { datasetOf, findTags } from './find-tags.js';
import { error, type Finding } from './finding.js';
import { mediaTypeOf, placeOf, type Site } from './site.js';

export interface Examination {
  url: URL;
  /** The worker that the app registers by code, where it has no tag. */
  worker?: string | undefined;
  /** The holdfast.js that came with this command. */
  installed: string;
  download: Download;
}

const MAX_REDIRECTS = 10;

async function openPage(url: URL, download: Download, redirects = 0): Promise<Answer> {
  const page = await download(url, { Accept: 'text/html,application/xhtml+xml,*/*;q=0.8' });
  const refuse = (problem: string, remedy: string): never => {
    throw new HoldfastError('not-found', `${placeOf(url)} ${problem}.`, `${remedy}.`);
  };
  if (page.redirect) {
    const next = webUrl(page.redirect, url);
    if (next && redirects < MAX_REDIRECTS) return openPage(next, download, redirects + 1);
    refuse(
      next
        ? `still redirects after ${MAX_REDIRECTS} redirects`
        : `redirects to ${page.redirect}, which is no web page`,
      'Give a page that opens without cookies',
    );
  }
  if (page.status < 200 || page.status > 299)
    refuse(`answers ${page.status}`, 'Give a page that opens without a login');
  const type = mediaTypeOf(page);
  if (!/^(text\/html|application\/xhtml\+xml|)$/.test(type))
    refuse(`is ${type}, and not a page`, "Give one of the site's pages");
  return page;
}

function readPage(page: Answer, ownWorker: string | undefined): { site: Site; findings: Finding[] } {
  const markup = scanHtml(page.text);
  const href = markup.tags
    .find(({ name, attributes }) => name === 'base' && attributes.has('href'))
    ?.attributes.get('href');
  const base = webUrl(href ?? '', page.url) ?? page.url;
  const tags = findTags(markup, page.text);
  const [tag] = tags;
  const dataset = tag ? datasetOf(tag) : {};
  const withoutTag: Registration =
    ownWorker === undefined ? { findings: [noTag(page)] } : { worker: webUrl(ownWorker, base), findings: [] };
  const { worker, config, findings } = tag ? readAttributes(dataset, tag.src, base) : withoutTag;
  return {
    site: { page, markup, base, tag, dataset, worker, config },
    findings: [...checkLoading(tags), ...findings],
  };
}

/** Fetches the scripts that the page names, as the browser would. Those of other origins are left alone. */
async function checkScripts(site: Site, { download, installed }: Examination): Promise<Finding[]> {
  const { page, worker, tag, dataset, base } = site;
  const findings: Finding[] = [];
  const src = tag && dataset.worker !== undefined ? webUrl(tag.src, base) : undefined;
  if (src?.origin === page.url.origin) {
    const script = await download(src, { Accept: '*/*' });
    // This one is only a page's script, which may redirect.
    const unusable = !script.redirect && whyNoScript(script);
    if (unusable) findings.push(unusable);
  }
  if (worker?.origin !== page.url.origin) return findings;
  const script = await download(worker, { Accept: '*/*', 'Service-Worker': 'script' });
  const unusable = whyNoScript(script);
  return findings.concat(
    unusable ?? [...checkScript(site, script, installed), ...checkWorkerPolicies(site, script)],
  );
}

/** Looks at a page as a first visitor's browser would. Gives the URL that it ended on, and what is wrong there. */
export async function examine(examination: Examination): Promise<{ url: URL; findings: Finding[] }> {
  let { url } = examination;
  const findings: Finding[] = [];
  try {
    const page = await openPage(url, examination.download);
    url = page.url;
    const { site, findings: ofTag } = readPage(page, examination.worker);
    findings.push(
      ...ofTag,
      ...[checkPage, checkPlace, checkPagePolicies, checkKeeping].flatMap((check) => [...check(site)]),
    );
    findings.push(...(await checkScripts(site, examination)));
  } catch (failure) {
    if (!(failure instanceof HoldfastError)) throw failure;
    findings.push(error(failure.problem, failure.remedy));
  }
  return { url, findings };
}
