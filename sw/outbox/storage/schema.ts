import type { DBSchema, IDBPTransaction } from 'idb';
import type { LastEdit } from '../conflicts/rules/versions.js';
import type { Answer, Write } from '../rules/write.js';

/** What outlasts a write: the server's answer, under the write's id, or a real id, under its temporary one. */
export interface Result {
  id: string;
  user: string | undefined;
  /** When the write was delivered. A failed write's answer has none, as it stays for as long as the write. */
  at?: number;
  answer?: Answer;
  realId?: string | number;
  /** With the real id of an upload: its receipt's `Location`, and the server's. */
  locations?: [temporary: string, real: string];
  /** What a delivered write did to its records, as JSON. journal.ts has the keys. */
  journal?: string;
  lastEdit?: LastEdit;
}

/** Marks a write whose page has had neither answer nor receipt yet. */
export interface UnansweredWrite {
  id: string;
  /** A digest of the tab and the request. */
  print: string;
  at: number;
}

/** Version 1 of the outbox's database, which only ever migrates. See docs/reference/stored-formats.md. */
export interface Schema extends DBSchema {
  writes: { key: number; value: Write; indexes: { id: string; lane: string; tags: string } };
  /**
   * Apart from their writes, so that listing and counting attempts never copy them. The parts of an upload's file, which
   * uploads/parts.ts alone reads and stores, are under its write's id and their offset, and may be Blobs.
   */
  bodies: { key: number | [id: string, offset: number]; value: ArrayBuffer };
  results: { key: string; value: Result; indexes: { at: number } };
  tickets: { key: string; value: UnansweredWrite };
}

/** The keys, in the store `bodies`, of an upload's file. */
export function partsOf(id: string): IDBKeyRange {
  return IDBKeyRange.bound([id, 0], [id, Infinity]);
}

export const STORES = ['writes', 'bodies', 'results', 'tickets'] as const;
export type StoreName = (typeof STORES)[number];

export type Transaction = IDBPTransaction<Schema, StoreName[], 'readwrite'>;
