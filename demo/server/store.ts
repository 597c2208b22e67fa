import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { DEFAULT_CITIES } from '../shared/default-cities.js';
import type { City, Note, Preferences, UserId } from '../shared/model.js';

export interface Account {
  preferences: Preferences;
  favourites: City[];
  notes: Note[];
}

export interface Reply {
  status: number;
  body?: unknown;
  headers?: Record<string, string>;
}

export interface State {
  accounts: Record<UserId, Account>;
  logins: { id: string; user: UserId; generation: number }[];
  sightings: { text: string; receivedAt: number }[];
  /** The answers to recent writes, by Idempotency-Key, oldest first. */
  replies: { key: string; fingerprint: string; reply: Reply }[];
}

export interface Store {
  readonly state: State;
  readonly uploadDir: string;
  /** A transaction: `edit` changes a copy, which counts once it is on disk. If it throws, nothing has changed. */
  change<Result>(edit: (draft: State) => Result): Result;
}

function initialState(): State {
  const account = (user: UserId): Account => ({
    preferences: { unit: 'celsius' },
    favourites: DEFAULT_CITIES[user],
    notes: [],
  });
  return {
    accounts: { hiker: account('hiker'), sailor: account('sailor') },
    logins: [],
    sightings: [],
    replies: [],
  };
}

function load(file: string): State {
  if (!existsSync(file)) return initialState();
  try {
    const state: State = JSON.parse(readFileSync(file, 'utf8'));
    const missing = Object.keys(initialState()).find((key) => !(key in state));
    if (missing) throw new Error(`it has no "${missing}"`);
    return state;
  } catch (error) {
    throw new Error(`Cannot read ${file}: ${(error as Error).message}. Move it away to start afresh.`);
  }
}

/** The demo's database: one JSON file, so that notes outlive the server. */
export function openStore(dir: string): Store {
  const file = join(dir, 'state.json');
  const uploadDir = resolve(dir, 'uploads');
  mkdirSync(uploadDir, { recursive: true });
  let state = load(file);

  return {
    get state() {
      return state;
    },
    uploadDir,
    change(edit) {
      const draft = structuredClone(state);
      const result = edit(draft);
      writeFileSync(`${file}.new`, JSON.stringify(draft), { flush: true });
      renameSync(`${file}.new`, file);
      state = draft;
      return result;
    },
  };
}
