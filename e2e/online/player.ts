import type { BodyKind, FetchStep, Step } from './steps.js';

/* Runs in every page of a session. It asks the server for each step, and tells it what came of the last. */

const bytes = (length: number) => Uint8Array.from({ length }, (_, index) => index % 251);

const BODIES: Record<BodyKind, () => XMLHttpRequestBodyInit | undefined> = {
  none: () => undefined,
  json: () => new Blob(['{"text":"é \\u0000"}'], { type: 'application/json' }),
  fields: () => new URLSearchParams({ text: 'a b&c' }),
  multipart() {
    const form = new FormData();
    form.append('text', 'one\ntwo');
    form.append('file', new File([bytes(3000)], 'é.bin'));
    return form;
  },
  bytes: () => bytes(3000),
  large: () => bytes(300_000),
};

const control = (what: string) =>
  fetch(`/control/${what}`, { cache: 'no-store' }).then((answer) => answer.json());
const firstEvent = (target: EventTarget, ...types: string[]) =>
  new Promise<Event>((resolve) => {
    for (const type of types) target.addEventListener(type, resolve);
  });

async function summary(body: ArrayBuffer) {
  if (body.byteLength < 200) return new TextDecoder().decode(body);
  return `${body.byteLength} bytes, ${new Uint32Array(await crypto.subtle.digest('SHA-1', body))[0]}`;
}

async function readBody(response: Response, { read }: FetchStep, aborter: AbortController) {
  if (!read) return summary(await response.arrayBuffer());
  const reader = response.body.getReader();
  const parts = [(await reader.read()).value];
  if (read === 'abort-body') aborter.abort();
  else await control('go-on');
  for (let part = await reader.read(); !part.done; part = await reader.read()) parts.push(part.value);
  return summary(await new Blob(parts).arrayBuffer());
}

async function doFetch(step: FetchStep) {
  const aborter = new AbortController();
  if (step.read === 'abort-head') control('arrived').then(() => aborter.abort());
  const response = await fetch(step.url, {
    ...step.init,
    body: BODIES[step.body ?? 'none'](),
    signal: aborter.signal,
  });
  const { status, statusText, url, redirected, type, headers } = response;
  const body = await readBody(response, step, aborter).catch((error) => `failed: ${error.name}`);
  // This header is about one hop, and engines differ on whether a stored answer keeps it.
  const { connection, ...endToEnd } = Object.fromEntries(headers);
  return { status, statusText, url, redirected, type, headers: endToEnd, body };
}

const failure = (error: Error) => ({ error: error.name });

/** Each gives what the page saw. One that leaves the page gives nothing, and the next page reports. */
const ACTIONS: { [Name in Step['do']]: (step: Step & { do: Name }) => unknown } = {
  fetch: doFetch,
  together: ({ steps }) => Promise.all(steps.map((step) => doFetch(step).catch(failure))),
  async xhr({ method, url, body, login = [] }) {
    const request = new XMLHttpRequest();
    let uploadProgress = false;
    request.upload.onprogress = () => {
      uploadProgress = true;
    };
    request.open(method, url, true, ...login);
    request.send(BODIES[body]());
    const { type } = await firstEvent(request, 'load', 'error');
    return { event: type, status: request.status, body: request.responseText, uploadProgress };
  },
  beacon: async ({ url }) => ({
    accepted: navigator.sendBeacon(url, 'bye'),
    arrived: await control('arrived'),
  }),
  async element({ tag, url, crossOrigin }) {
    const element = Object.assign(document.createElement(tag), { crossOrigin, src: url });
    const { type } = await firstEvent(document.body.appendChild(element), 'load', 'error');
    const { naturalWidth, contentDocument, dataset } = element as HTMLImageElement & HTMLIFrameElement;
    element.remove();
    return { event: type, naturalWidth, text: contentDocument?.body.textContent, ran: dataset.ran };
  },
  async worker({ url }) {
    const worker = new Worker(url);
    const { type, data } = (await firstEvent(worker, 'message', 'error')) as MessageEvent;
    worker.terminate();
    return { event: type, data };
  },
  async cookie({ language }) {
    // biome-ignore lint/suspicious/noDocumentCookie: This is how sites do it.
    document.cookie = `language=${language}; path=/`;
    return {};
  },
  async clock({ byMs }) {
    const { controller } = navigator.serviceWorker;
    const { port1, port2 } = new MessageChannel();
    port1.start();
    controller?.postMessage({ moveClockByMs: byMs }, [port2]);
    if (controller) await firstEvent(port1, 'message');
    port1.close();
    return {};
  },
  async push({ url }) {
    history.pushState(null, '', url);
    return {};
  },
  link: ({ url }) => Object.assign(document.createElement('a'), { href: url }).click(),
  form: ({ method, url, enctype }) =>
    Object.assign(document.forms[0], { method, enctype, action: url }).submit(),
  reload: () => location.reload(),
  back: () => history.back(),
};

function describePage(restored: boolean) {
  const [{ type, redirectCount, responseStatus, notRestoredReasons }] = performance.getEntriesByType(
    'navigation',
  ) as PerformanceNavigationTiming[];
  return {
    url: location.href,
    text: document.querySelector('main').textContent,
    color: getComputedStyle(document.body).color,
    captchaWidth: document.images[0].naturalWidth,
    referrer: document.referrer,
    isolated: crossOriginIsolated,
    restored,
    notRestoredBecause: notRestoredReasons?.reasons
      ?.map(({ reason }) => reason)
      .sort()
      .join(),
    navigation: type,
    redirectCount,
    status: responseStatus,
  };
}

/** The layer's calls to its worker that are in flight. Each has a channel of its own. */
let openCalls = 0;
window.MessageChannel = class extends MessageChannel {
  constructor() {
    super();
    openCalls++;
    this.port1.close = () => {
      openCalls--;
      this.port1.close = MessagePort.prototype.close;
      this.port1.close();
    };
  }
};

/** So that whatever the layer sends because of a step is counted for that step. One call may lead to another. */
async function layerIsQuiet() {
  for (let quietTurns = 0; quietTurns < 3; quietTurns = openCalls ? 0 : quietTurns + 1)
    await new Promise((resolve) => setTimeout(resolve, 5));
}

addEventListener('pageshow', async ({ persisted }) => {
  await window.Holdfast?.ready;
  let seen: Promise<object> | object | undefined = describePage(persisted);
  while (seen) {
    const report = encodeURIComponent(JSON.stringify(await seen));
    await layerIsQuiet();
    const step = await control(`next?seen=${report}`);
    seen = step && (ACTIONS[step.do](step) as Promise<object> | undefined)?.catch(failure);
  }
});
