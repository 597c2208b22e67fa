import type { City, UserId } from './model.js';

/** Each user's favourites until they change them. */
export const DEFAULT_CITIES: Record<UserId, City[]> = {
  hiker: [
    { id: 5809844, name: 'Seattle', region: 'United States' },
    { id: 3143244, name: 'Oslo', region: 'Norway' },
    { id: 3369157, name: 'Cape Town', region: 'South Africa' },
    { id: 1850147, name: 'Tokyo', region: 'Japan' },
  ],
  sailor: [
    { id: 5128581, name: 'New York City', region: 'United States' },
    { id: 2267057, name: 'Lisbon', region: 'Portugal' },
    { id: 2147714, name: 'Sydney', region: 'Australia' },
  ],
};
