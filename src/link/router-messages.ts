/** What the shell tells a page that may have a client-side router. */
export type RouterMessage =
  /** Sent with a port. The reply is a `TabPlace`. */
  | { holdfast: 'where' }
  /** The router, at the address `from`, could not get the data of `page`, or of whichever page it goes to next. */
  | { holdfast: 'no-data'; from: string | undefined; page: string | undefined }
  /** One of the site's scripts could not be had. */
  | { holdfast: 'no-code' }
  /** The same of a module, sent with a port. The reply is whether an empty one should take its place. */
  | { holdfast: 'no-module'; url: string }
  /** The server has just made this page for another user than the one that it `was` showing. */
  | { holdfast: 'other-user'; user: string; was: string | undefined }
  /** The server has taken a write of this page, so the kept copy is behind. */
  | { holdfast: 'written' };

/** What the person has just done at a tab's address: nothing, pressed a button that signs out, or anything else. */
export type Act = 'none' | 'sign-out' | 'other';

export interface TabPlace {
  address: string;
  /** When Back or Forward was last used within the document, or 0. */
  wentBackAt: number;
  /** Only the tag knows. */
  latestAct: Act | undefined;
  hasRouter: boolean;
}
