import type { WriteInfo } from 'holdfast-sw';
import { FAVOURITES, listPathOf, PREFERENCES } from '../../shared/paths.js';

export function describeWrite({ method, url }: WriteInfo): string {
  const path = listPathOf(url);
  if (path === PREFERENCES) return 'Change of unit';
  if (path === FAVOURITES) return method === 'PUT' ? 'New favourite' : 'Removed favourite';
  return { POST: 'New note', PATCH: 'Edited note' }[method] ?? 'Deleted note';
}
