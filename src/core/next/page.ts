import type { ActionOutcome } from './flight.js';

/* A page of Next holds the data from which it was rendered, in scripts that each push one `[kind, value]`. */

/** Next escapes every `<` in these, so no text of the page can end one, or pass for one. */
const PUSH = /self\.__next_f\.push\((\[[123],[^<]*\])\)<\/script>/g;
const [TEXT, FORM_STATE, BASE64] = [1, 2, 3];

function pushesIn(html: string): [number, unknown][] {
  return Array.from(html.matchAll(PUSH), ([, json = '']) => JSON.parse(json));
}

/** The page's data, as its router would get it. `undefined` if the page has none. */
export function flightInPage(html: string): Blob | undefined {
  const parts = pushesIn(html).flatMap(([kind, value]): BlobPart[] => {
    if (kind === BASE64) return [Uint8Array.from(atob(`${value}`), (byte) => byte.charCodeAt(0))];
    return kind === TEXT ? [`${value}`] : [];
  });
  return parts.length ? new Blob(parts) : undefined;
}

/** Where a site has set one, it takes the place of the build's id in the data. */
export function deploymentOf(html: string): string | undefined {
  return /<html\b[^>]*\sdata-dpl-id="([\w.-]+)"/.exec(html)?.[1];
}

/** What the action of a plain form came to. Only `useActionState` has a page say what it returned. */
export function outcomeInPage(html: string): ActionOutcome | undefined {
  try {
    const pushes = pushesIn(html);
    const [, state] = pushes.find(([kind]) => kind === FORM_STATE) ?? [];
    return pushes.length ? { returned: Array.isArray(state) ? state[0] : undefined } : undefined;
  } catch {
    return undefined;
  }
}
