import { isTurboStream, withoutTemplates } from '../../core/html/answer-page.js';
import { isSingleFetch } from '../../core/single-fetch.js';
import { readAstro } from './astro.js';
import { parseJson, readJson } from './json.js';
import { problemsInNextPage, readFlight } from './next.js';
import { readNuxt } from './nuxt.js';
import { type Reading, readPage } from './page.js';
import { readReactRouter } from './react-router.js';
import { readSvelteKitJson, readSvelteKitPage } from './sveltekit.js';

/** Bounds the time that reading takes. */
const MAX_BYTES = 1_000_000;

function decode(bytes: ArrayBuffer, type: string): string {
  const start = bytes.slice(0, MAX_BYTES);
  try {
    return new TextDecoder(/charset="?([\w-]+)/.exec(type)?.[1]).decode(start);
  } catch {
    return new TextDecoder().decode(start);
  }
}

/** What a server's answer says in words. `hideInMarkup` sees a page's source before it is taken apart. */
export async function readAnswer(
  answer: Response | undefined,
  hideInMarkup: (source: string) => string,
): Promise<Reading> {
  const type = answer?.headers.get('Content-Type')?.toLowerCase() ?? '';
  const text = answer && /^$|^text\/|json|xml/.test(type) ? decode(await answer.arrayBuffer(), type) : '';
  if (type.startsWith('text/x-component')) return readFlight(text);
  const ofReactRouter = answer && isSingleFetch(answer) && readReactRouter(text);
  if (ofReactRouter) return ofReactRouter;
  const json = parseJson(text);
  if (json)
    return (
      readSvelteKitJson(text) ??
      readAstro(json, type, text) ??
      readNuxt(json) ??
      readJson(json, answer?.ok ?? false)
    );
  if (answer?.headers.has('X-SvelteKit-Page')) return readSvelteKitPage(hideInMarkup(text), answer.status);
  const inNextPage = problemsInNextPage(text);
  if (inNextPage.length) return { ...readPage(hideInMarkup(text)), problems: inNextPage };
  if (isTurboStream(type)) return readPage(hideInMarkup(withoutTemplates(text)));
  const isMarkup = /html|xml/.test(type) || /^\s*<(!doctype|html)/i.test(text);
  return isMarkup ? readPage(hideInMarkup(text), answer?.status) : { problems: [], text: text.trim() };
}
