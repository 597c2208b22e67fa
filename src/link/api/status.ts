/** `stalled`: requests leave and nothing comes back. */
export type Connection = 'online' | 'stalled' | 'offline';

export interface Status {
  /** What requests really meet, which `navigator.onLine` does not know. */
  connection: Connection;
  /** How many of the user's writes got a receipt and are still to be sent. */
  pending: number;
  /** How many have failed, and need someone to send them again or let them go. */
  failed: number;
  /** When a write that had waited was last delivered, in epoch milliseconds. */
  lastDeliveredAt: number | undefined;
}

/**
 * A store for React's `useSyncExternalStore` and for Svelte, as it is.
 *
 * @example
 * hf.status.subscribe(({ connection, pending }) => console.log(connection, pending));
 */
export interface StatusApi {
  /** The same object until something changes. */
  get(): Status;
  /** Calls `listener` now, and on each change. Returns the function that stops it. */
  subscribe(listener: (status: Status) => void): () => void;
}

export interface StatusControl {
  status(): Promise<Status>;
  /** Asks the network, and has the worker look into failed and slow requests from now on. */
  checkConnection(probe: boolean): Promise<Connection>;
}

export interface StatusEvents {
  /** The worker's view of the connection has changed. */
  connection: { state: Connection };
}
