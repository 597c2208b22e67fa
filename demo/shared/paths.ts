import type { Attachment } from './model.js';

export const PREFERENCES = '/api/me/preferences';
export const FAVOURITES = '/api/me/favourites';
export const NOTES = '/api/me/notes';
export const UPLOADS = '/api/me/uploads';
export const ATTACHMENTS = '/api/attachments';

export const forecastPath = (cityId: number): string => `/api/forecast/${cityId}`;

export const uploadIdOf = ({ upload }: Attachment): string => upload.replace(/.*\//s, '');

/** Where a write's effect is read: `/api/me/notes` for a write to `/api/me/notes/7`. */
export function listPathOf(url: URL | string): string {
  return new URL(url).pathname.split('/', 4).join('/');
}
