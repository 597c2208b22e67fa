/** Why a URL was not saved. docs/guides/saved-sets.md explains each. */
export type SaveFailureReason =
  'network' | 'status' | 'rate-limited' | 'login' | 'not-storable' | 'no-route' | 'file' | 'storage';

export interface SaveFailure {
  url: string;
  reason: SaveFailureReason;
  /** The server's status, where that is the reason. */
  status?: number;
  /** The cause, and the remedy if there is one, for a developer. */
  message: string;
}

export interface SaveResult {
  name: string;
  /** Whole URLs, in the order given. */
  saved: string[];
  failed: SaveFailure[];
  /** Files of saved pages that could not be had, and that the pages work without. */
  missing: string[];
  /** The size of the set as it is now. */
  bytes: number;
  /** Something failed, so the set that had this name is unchanged, and `saved` is empty. */
  keptOld: boolean;
}

export interface SaveProgress {
  name: string;
  /** How many of the URLs have been saved, with their files, or have failed. */
  done: number;
  total: number;
  /** How much has been downloaded. */
  bytes: number;
}

/** The options of a save that are stored with its set, and hold for each refresh too. */
export interface SetOptions {
  /** Saves the set again whenever it is this old. Default: never. */
  refreshMs?: number;
  /** Headers that the app's own reads of these URLs have, such as a token. */
  headers?: Record<string, string>;
  /** As for `fetch`. Default: `same-origin`. */
  credentials?: RequestCredentials;
}

export interface SaveOptions extends SetOptions {
  /** Cancels the save, which then rejects with the signal's reason and changes nothing. */
  signal?: AbortSignal;
  onProgress?(progress: SaveProgress): void;
}

export interface SavedSet {
  name: string;
  /** How many of its URLs it holds. The files of its pages are not counted. */
  count: number;
  /** How many of them it lacks. */
  failed: number;
  /** With those files. */
  bytes: number;
  /** When it was last saved or refreshed, in epoch milliseconds. */
  savedAt: number;
  ageMs: number;
  refreshMs: number | undefined;
}

/**
 * The part of `hf.cache` that keeps named sets of URLs for offline use.
 *
 * @example
 * const { failed } = await hf.cache.save('today', ['/jobs/17', '/api/jobs/17', '/media/17.mp4']);
 * await hf.cache.unsave('today');
 */
export interface SavedApi {
  /** Fetches the URLs, and keeps them in place of any set of this name. It has no deadline. */
  save(name: string, urls: string[], options?: SaveOptions): Promise<SaveResult>;
  /** The signed-in user's sets, by name. */
  saved(): Promise<SavedSet[]>;
  /** Lets go of a set, and cancels any save of it. Gives whether there was one. */
  unsave(name: string): Promise<boolean>;
}

/** The same as the worker offers it. A save may outlast both a call's deadline and the worker, so it takes several calls. */
export interface SavedControl extends Omit<SavedApi, 'save'> {
  /** Gives the save's id once it is sure to go on after a stop. */
  save(name: string, urls: string[], options: SetOptions): Promise<string>;
  /** `undefined` while the save goes on. It rejects as the save does. */
  saveOutcome(id: string): Promise<{ result: SaveResult; progress: SaveProgress } | undefined>;
  cancelSave(id: string): Promise<void>;
  /** Refreshes the sets that are due. `saveData` is the page's word on whether the person wants that put off. */
  refreshSaved(saveData?: boolean): Promise<void>;
}

export interface SavedEvents {
  /** A save or a refresh is under way. */
  'save-progress': SaveProgress;
  /** A save has ended, or `saved()` has changed for another reason. At sign-out there is no `name`. */
  'saved-change': { name: string | undefined };
  /** A set has given way to a write on a full disk, or some of it could not be read back. */
  'saved-lost': { name: string; reason: 'quota' | 'corrupt' };
  /** A set is due for a refresh after this long. A worker cannot wait, so pages call it back then. */
  'saved-due': { inMs: number };
}
