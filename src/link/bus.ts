import { type Channel, openChannel } from './channel.js';
import type { Events } from './events.js';
import { scoped } from './names.js';

export type On = <Type extends keyof Events>(
  type: Type,
  listener: (detail: Events[Type]) => void,
) => () => void;
export type Emit = <Type extends keyof Events>(type: Type, detail: Events[Type]) => void;

export interface Bus {
  /** Returns the function that unsubscribes. */
  on: On;
  /** Tells listeners here, in every tab and in the worker, if it is running. */
  emit: Emit;
  /** Tells listeners here only. */
  emitHere: Emit;
}

interface Message {
  type: keyof Events;
  detail: Events[keyof Events];
}

/** Events over BroadcastChannel, which, unlike a MessagePort, outlives a restart of the worker. */
export function createBus(scope: string): Bus {
  const here = new EventTarget();
  let channel: Channel<Message> | undefined;
  const emitHere: Emit = (type, data) => here.dispatchEvent(new MessageEvent(type, { data: [data] }));

  /** Opened on first use, as it takes a starting worker most of a millisecond. */
  function opened(): Channel<Message> {
    channel ??= openChannel(scoped(scope, 'events'), (message) => emitHere(message?.type, message?.detail));
    return channel;
  }

  return {
    on(type, listener) {
      opened();
      const relay = (event: Event): void => listener((event as MessageEvent).data[0]);
      here.addEventListener(type, relay);
      return () => here.removeEventListener(type, relay);
    },
    emit(type, detail) {
      opened().post({ type, detail });
      emitHere(type, detail);
    },
    emitHere,
  };
}
