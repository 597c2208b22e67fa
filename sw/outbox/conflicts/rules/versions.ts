/**
 * Which version of its record an edit was made on.
 *
 * That is the cached copy, unless one of our own edits came after the copy: then it is what that edit left, as far as
 * the app can know it. Edits that wait in a row all keep the first one's ETag. As each is delivered, a note says which
 * ETag has taken that one's place. After a merge none has, since the app has not seen the other side's changes: the
 * next edit is then refused too, and merged in its turn.
 */
import { afterEdit, type Edit } from './edit.js';

/** One state of a record. */
export interface Version {
  etag?: string | undefined;
  /** The answer to a GET. Missing if it is not text, is too large, or is not known. */
  record?: string | undefined;
}

/** What the cache held of a record when an edit of it was made. */
export interface Seen {
  copy?: Version & { sentAt: number };
}

/** What is stored with an edit. */
export interface Versions {
  base: Version;
  /** The If-Match that the app itself gave. */
  given?: string | undefined;
  /** It was made while an earlier edit of the record was undelivered. */
  follows?: boolean;
  /** What the server had when it refused the edit. */
  theirs?: Version | undefined;
  /** The person has seen `theirs`, and chosen the edit. */
  keepsMine?: boolean;
  /** The latest attempt met changes that the app has not seen. */
  metUnseen?: boolean;
}

/** The note that a record's last delivered edit leaves. */
export interface LastEdit extends Version {
  /** The ETag that the edit was made on. */
  from: string | undefined;
  /** The ETag of its answer. Unlike `etag`, it is noted after a merge too. */
  answered: string | undefined;
}

/** A version, and an older ETag by which the app may still know it. */
export interface Known extends Version {
  from?: string | undefined;
}

export function versionsFor(known: Known | undefined, given: string | undefined): Versions | undefined {
  // An If-Match that names another version shows that the app did not edit the one that we know.
  if (given && given !== known?.etag && given !== known?.from) return { base: { etag: given }, given };
  return known && { base: { etag: known.etag, record: known.record }, given };
}

/** What an edit leaves for the next one while it waits. */
export function afterWaiting({ base, given }: Versions, edit: Edit): Known {
  return { etag: base.etag, record: afterEdit(edit, base.record), from: given };
}

export function afterDelivery(versions: Versions, edit: Edit, answered: string | undefined): LastEdit {
  const { etag: from, record } = afterWaiting(versions, edit);
  return { etag: versions.metUnseen ? from : (answered ?? from), record, from, answered };
}

/** The If-Match of a replay. `header` is the stored one, and `last` an edit delivered since this one was made. */
export function etagToMatch(
  { base, given }: Versions,
  header: string | undefined,
  last: LastEdit | undefined,
): string | undefined {
  // `retry` has set another.
  if (header && header !== given) return header;
  return last && last.from === base.etag ? last.etag : base.etag;
}

/** Without ETags, as where a 409 comes from a version number in the body, the texts tell. */
export function isSameVersion(one: Version, other: Version): boolean {
  return one.etag && other.etag ? one.etag === other.etag : one.record === other.record;
}
