import { fewAtATime, type InLane } from '../../../../src/link/few-at-a-time.js';
import { isSameOrigin } from '../../rules/key.js';
import type { NamedFile } from '../rules/files.js';
import { type Gathered, isGone, type Step } from '../rules/outcome.js';
import type { Run, Wanted } from './fetching.js';
import { createTakeStep } from './take-step.js';

/** More than are on the network, so that some are being stored meanwhile; few enough to bound the memory. */
const URLS_AT_ONCE = 32;
const MAX_FILES_PER_PAGE = 500;

/** Fetches a job's URLs and the files behind them, each once. `done` is called as each of its URLs is settled. */
export function gatherAll(run: Run, inNetworkLane: InLane, done: () => void): Promise<Gathered[]> {
  const takeStep = createTakeStep(run, inNetworkLane);
  const [inUrlLane, inFileLane] = [fewAtATime(URLS_AT_ONCE), fewAtATime(URLS_AT_ONCE)];
  const listed = new Set(run.job.urls);
  const steps = new Map(run.earlier.map((step) => [step.url, Promise.resolve(step)]));

  function stepFor({ url, kind }: Wanted): Promise<Step> {
    const wanted: Wanted = { url, kind: listed.has(url) ? 'listed' : kind };
    const step =
      steps.get(url) ?? (kind === 'listed' ? takeStep(wanted) : inFileLane(() => takeStep(wanted)));
    steps.set(url, step);
    return step;
  }

  async function gather(url: string): Promise<Gathered> {
    const first = await stepFor({ url, kind: 'listed' });
    const gathered: Gathered = { url, items: [...first.items], missing: [], failure: first.failure };
    const seen = new Set([url]);

    async function add(file: NamedFile): Promise<void> {
      if (seen.has(file.url)) return;
      seen.add(file.url);
      if (seen.size > MAX_FILES_PER_PAGE + 1) return void gathered.missing.push(file.url);
      const { items, files, failure } = await stepFor(file);
      gathered.items.push(...items);
      if (!failure) return addAll(files);

      // A name in a script may be an import, unless the server has no such file. What is gone online is not missed offline.
      if (file.kind === 'guess' && isGone(failure)) return;
      const isOwnCode = file.kind !== 'asset' && isSameOrigin(file.url, url);
      const isPassing =
        /^(network|rate-limited|storage)$/.test(failure.reason) || (failure.status ?? 0) >= 500;
      if (
        failure.reason === 'storage' ||
        (isOwnCode && (isPassing || (file.kind === 'code' && !isGone(failure))))
      )
        gathered.failure ??= { url, reason: 'file', message: `It needs ${file.url}. ${failure.message}` };
      else gathered.missing.push(file.url);
    }

    /** Code comes first, so that the limit on files leaves out images. */
    async function addAll(files: NamedFile[]): Promise<void> {
      const isCode = ({ kind }: NamedFile): number => Number(kind === 'code');
      await Promise.all([...files].sort((one, other) => isCode(other) - isCode(one)).map(add));
    }

    await addAll(first.files);
    done();
    return gathered;
  }

  return Promise.all(run.job.urls.map((url) => inUrlLane(() => gather(url))));
}
