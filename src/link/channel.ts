export interface Channel<Message> {
  post(message: Message): void;
  close(): void;
}

/**
 * A BroadcastChannel that is closed while its page is in the back/forward cache, because a message that arrives there
 * makes the browser throw the page away. What is posted meanwhile is missed, so `onRestore` should catch up.
 */
export function openChannel<Message>(
  name: string,
  onMessage: (message: Message) => void,
  onRestore?: () => void,
): Channel<Message> {
  const lifetime = new AbortController();
  let channel: BroadcastChannel | undefined;

  function open(): void {
    channel = new BroadcastChannel(name);
    channel.onmessage = ({ data }) => onMessage(data);
  }

  function shut(): void {
    channel?.close();
    channel = undefined;
  }

  function restore(): void {
    if (channel) return;
    open();
    onRestore?.();
  }

  open();
  if ('document' in globalThis) {
    addEventListener('pagehide', shut, { signal: lifetime.signal });
    addEventListener('pageshow', restore, { signal: lifetime.signal });
  }
  return {
    post: (message) => channel?.postMessage(message),
    close() {
      lifetime.abort();
      shut();
    },
  };
}
