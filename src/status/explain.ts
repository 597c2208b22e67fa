import type { WriteInfo } from '../link/api/outbox.js';
import type { Word } from './words.js';

export interface Explanation {
  why: Word;
  /** What the person must confirm before the write is sent again. */
  warning?: Word;
}

const BY_REASON: Record<string, Word | undefined> = {
  rejected: 'rejected',
  network: 'network',
  expired: 'expired',
  dependency: 'dependency',
  unreadable: 'unreadable',
  superseded: 'superseded',
  'not-resumable': 'notResumable',
  unauthorized: 'unauthorized',
  'no-owner': 'noOwner',
};

const BY_STATUS: Record<number, Word | undefined> = {
  403: 'forbidden',
  404: 'gone',
  408: 'network',
  409: 'conflict',
  410: 'gone',
  412: 'conflict',
  413: 'tooLarge',
};

/** Why a write needs someone. A reason that this version does not know is taken as unconfirmed, the careful guess. */
export function explain(write: Pick<WriteInfo, 'reason' | 'status' | 'attempts'>): Explanation {
  const { reason = '', status = 0, attempts } = write;
  const ofStatus = BY_STATUS[status] ?? (status >= 500 ? 'broken' : 'rejected');
  const why = reason === 'status' ? ofStatus : (BY_REASON[reason] ?? 'unconfirmed');
  if (why === 'superseded') return { why, warning: 'askOverwrite' };
  const mayBeSaved =
    ['unconfirmed', 'network', 'broken'].includes(why) || (why === 'expired' && attempts > 0);
  return { why, warning: mayBeSaved ? 'askTwice' : undefined };
}
