import { FAVOURITES, listPathOf, PREFERENCES } from '../../shared/paths.js';
import type { Write } from '../data/follow-changes.js';

export function describeWrite({ method, url }: Write): string {
  const path = listPathOf(url);
  if (path === PREFERENCES) return 'Change of unit';
  if (path === FAVOURITES) return method === 'PUT' ? 'New favourite' : 'Removed favourite';
  return { POST: 'New note', PATCH: 'Edited note' }[method] ?? 'Deleted note';
}
