export const PREFERENCES = '/api/me/preferences';
export const FAVOURITES = '/api/me/favourites';
export const NOTES = '/api/me/notes';

/** Where a write's effect is read: `/api/me/notes` for a write to `/api/me/notes/7`. */
export function listPathOf(url: URL | string): string {
  return new URL(url).pathname.split('/', 4).join('/');
}
