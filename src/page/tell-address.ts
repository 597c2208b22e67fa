import { ASK_ADDRESS } from '../link/protocol.js';

function answer({ data, ports: [port] }: MessageEvent): void {
  if (data === ASK_ADDRESS) port?.postMessage(location.href);
}

/** A worker only sees the URL that a page was opened at, and not where its router has taken it since. */
export function tellAddressWhenAsked(): void {
  navigator.serviceWorker.addEventListener('message', answer);
}
