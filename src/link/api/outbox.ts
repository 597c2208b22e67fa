export interface OutboxApi {
  list(): Promise<{ id: string; method: string; url: string; state: string; attempts: number }[]>;
  flush(): Promise<unknown>;
  retry(id: string, changes?: unknown): Promise<unknown>;
  discard(id: string): Promise<unknown>;
  result(id: string): Promise<Response | undefined>;
  export(): Promise<unknown>;
}

/** What the worker answers: the public calls, and any that only src/page/outbox.ts makes. */
export type OutboxControl = OutboxApi;

export interface OutboxEvents {
  'write-queued': { id: string };
}
