import type { Data } from './lines.js';

/** The attributes that a kind of site starts with, and what its owner has still to decide. */
export interface StartingTag {
  data: Data;
  advice: string[];
}

const NARROW_OUTBOX = 'Narrow data-outbox to the writes that may wait. A login or a payment must not.';

/** Any site, of which nothing more is known. */
export const READS_ONLY: StartingTag = {
  data: { shell: '', cache: '/api/' },
  advice: ['Add data-outbox="/api/notes" for the writes that may wait until the network is back.'],
};

/** An action posts to the address of its page. */
export const PAGE_ACTIONS: StartingTag = {
  data: { shell: '', status: '', outbox: '/' },
  advice: [NARROW_OUTBOX],
};

export const API_ROUTES: StartingTag = {
  data: { shell: '', status: '', outbox: '/api/' },
  advice: [NARROW_OUTBOX],
};

/** Next marks every dynamic page `no-store`, and such a page is kept only for a named user. */
export const NO_STORE_PAGES: StartingTag = {
  data: { ...PAGE_ACTIONS.data, 'ignore-no-store': '', user: 'everyone' },
  advice: [
    NARROW_OUTBOX,
    "If the site has logins, set data-user to the user's id, or to nothing for nobody, so that a logout erases their pages.",
  ],
};
