import type { AdapterAnswer, AdapterRequest, Verdict } from '../../src/core/adapter.js';
import { judgeReturned } from '../../src/core/complaint.js';
import { pageIn } from '../../src/core/html/answer-page.js';
import { judgeSentTo } from '../../src/core/html/judge-fragment.js';
import { noticesIn } from '../../src/core/html/notices.js';
import { outcomeInJson, outcomeInPage } from '../../src/core/sveltekit-formats.js';

/** With these, an app says that it has not taken the write, and may later. */
const NOT_NOW = [429, 503];

/** A page without a script, as with `csr = false`, has only its status. A remote form's is 200 whatever happened. */
function isQuietSuccess({ url }: AdapterRequest, answer: AdapterAnswer): boolean {
  const { invalid, error } = noticesIn(pageIn(answer));
  const isRemote = new URL(url).searchParams.has('/remote');
  const isScriptless = !!answer.text && !answer.text.includes('node_ids: [');
  return answer.status === 200 && isScriptless && !isRemote && !invalid && !error;
}

/** What an answer in one of SvelteKit's formats means. `undefined` for any other, and where its status says it all. */
export function judgeSvelteKit(request: AdapterRequest, answer: AdapterAnswer): Verdict | undefined {
  const { status, headers, redirected, text = '' } = answer;
  if (redirected || ![200, 400, 422].includes(status)) return undefined;
  const isPage = headers.has('x-sveltekit-page');
  const outcome = (isPage ? outcomeInPage : outcomeInJson)(text, status);
  if (!outcome) return isPage && isQuietSuccess(request, answer) ? 'applied' : undefined;
  if (outcome.type === 'redirect') return judgeSentTo(request, answer, outcome.location);
  if (outcome.type === 'success') return status === 200 ? judgeReturned(outcome.returned) : undefined;
  if (NOT_NOW.includes(outcome.status)) return 'later';
  if (outcome.type === 'failure') return 'refused';
  if (outcome.status === 401) return 'signed-out';
  // A function that threw may have saved something first.
  return outcome.status >= 400 && outcome.status < 500 ? 'refused' : 'in-doubt';
}
