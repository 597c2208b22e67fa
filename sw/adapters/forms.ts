import type { Adapter } from '../../src/core/adapter.js';
import type { Extension } from '../../src/core/extension.js';
import { formEncoding } from '../../src/core/form-fields.js';
import { isHtml } from '../../src/core/html/answer-page.js';
import { changesSession } from '../../src/core/html/changes-session.js';
import { judgePage, judgeRedirect } from '../../src/core/html/judge-page.js';
import { judgeSvelteKit } from './sveltekit-verdict.js';

/** Plain HTML forms, whether the browser sends them or a script does. */
export const formsAdapter: Adapter = {
  name: 'forms',
  claims: (request) => request.method === 'POST' && (request.navigation || !!formEncoding(request)),
  queues: (request) => !changesSession(request),
  // After a 303 the browser's history holds a GET, so Reload and Back repeat nothing.
  receipt: ({ navigation }, { pageUrl }) => (navigation ? Response.redirect(pageUrl, 303) : undefined),
  judge(request, answer) {
    // A form for SvelteKit's default action looks like any other. Only the answer tells.
    const inSvelteKit = judgeSvelteKit(request, answer);
    if (inSvelteKit) return inSvelteKit;
    if (!request.navigation && !isHtml(answer)) return undefined;
    if (answer.redirected) return judgeRedirect(request, answer);
    return isHtml(answer) && [200, 400, 422].includes(answer.status) ? judgePage(request, answer) : undefined;
  },
};

/**
 * The adapter for plain HTML forms, for a composed worker. `createWorker` has it already.
 *
 * @example
 * composeWorker({ features: [outbox()], routes: [{ match: '/notes/', outbox: true }], use: [forms()] }).listen();
 */
export function forms(): Extension {
  return { adapter: formsAdapter };
}
