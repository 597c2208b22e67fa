import { withoutQuery } from '../core/url-parts.js';
import { observedReads } from '../page/early-reads.js';

/*
 * The browser tells a page the URLs that it has fetched, but not with which method or token. So until the worker has
 * control, the tag looks at the calls of `fetch` and `XMLHttpRequest`. It changes nothing about them.
 */

interface Call {
  url: string;
  method: string;
  headers: Headers;
  credentials: RequestCredentials;
}

/** The reads whose answers have not come yet. */
const awaited = new Set<Call>();

/** Whether a write to one may have changed the other, as a record does its list. */
function areRelated(...urls: string[]): boolean {
  const [shorter = '', longer = ''] = urls.map(withoutQuery).sort();
  return longer.startsWith(shorter);
}

function noteCall(call: Call): void {
  observedReads.set(call.url, false);
  if (/^GET$/i.test(call.method)) return void awaited.add(call);
  for (const read of awaited) if (areRelated(read.url, call.url)) awaited.delete(read);
  for (const url of observedReads.keys()) if (areRelated(url, call.url)) observedReads.set(url, false);
}

function noteAnswer(call: Call, status: number, cacheControl: string | null): void {
  const { url, headers, credentials } = call;
  if (awaited.delete(call) && status === 200 && !/no-store/i.test(cacheControl ?? ''))
    observedReads.set(url, { headers: [...headers], credentials });
}

const isEarly = (): boolean => !navigator.serviceWorker.controller;
const resolve = (url: string | URL): string => new URL(url, document.baseURI).href;

function observeFetch(): void {
  const original = fetch;
  window.fetch = function (this: unknown, input, init) {
    const answer = original.call(this, input, init);
    if (!isEarly()) return answer;
    try {
      const given: RequestInit = input instanceof Request ? input : {};
      const call: Call = {
        url: resolve(input instanceof Request ? input.url : input),
        method: init?.method ?? given.method ?? 'GET',
        headers: new Headers(init?.headers ?? given.headers),
        credentials: init?.credentials ?? given.credentials ?? 'same-origin',
      };
      noteCall(call);
      if ((init?.cache ?? given.cache) === 'no-store') return answer;
      // The caller gets the derived promise, so that a rejection which nobody handles is still reported.
      return answer.then((response) => {
        noteAnswer(call, response.status, response.headers.get('Cache-Control'));
        return response;
      });
    } catch {
      // `fetch` has rejected the same arguments.
      return answer;
    }
  };
}

function observeXhr(): void {
  const { prototype } = XMLHttpRequest;
  const { open, setRequestHeader } = prototype;
  const calls = new WeakMap<XMLHttpRequest, Call>();

  function onStateChange(this: XMLHttpRequest): void {
    const call = this.readyState === this.HEADERS_RECEIVED && calls.get(this);
    if (!call) return;
    if (this.withCredentials) call.credentials = 'include';
    noteAnswer(call, this.status, this.getResponseHeader('Cache-Control'));
  }

  prototype.open = function (this: XMLHttpRequest, ...args: [string, string | URL]) {
    Reflect.apply(open, this, args);
    calls.delete(this);
    if (!isEarly()) return;
    const call: Call = {
      url: resolve(args[1]),
      method: args[0],
      headers: new Headers(),
      credentials: 'same-origin',
    };
    calls.set(this, call);
    noteCall(call);
    this.addEventListener('readystatechange', onStateChange);
  };
  prototype.setRequestHeader = function (name, value) {
    setRequestHeader.call(this, name, value);
    calls.get(this)?.headers.append(name, value);
  };
}

/** Does nothing in a page that loaded under the worker. */
export function observeEarlyReads(): void {
  if (!navigator.serviceWorker || !isEarly()) return;
  observeFetch();
  observeXhr();
}
