import type { PendingWrite } from 'holdfast-sw/sw';
import type { City, Note, Pending } from '../shared/model.js';
import { FAVOURITES, listPathOf, NOTES } from '../shared/paths.js';

/** A write whose answer was lost is in the server's list already, so an added item takes its twin's place. */
function upsert<Item>(items: Item[], item: Item, isTwin: (other: Item) => boolean): Pending<Item>[] {
  const added = { ...item, pending: true };
  return (
    items.some(isTwin) ? items.map((other) => (isTwin(other) ? added : other)) : [...items, added]
  ) as Pending<Item>[];
}

function applyToList(items: (Note | City)[], { method, url, json }: PendingWrite): (Note | City)[] {
  const isNamed = ({ id }: Note | City): boolean => url.endsWith(`/${id}`);
  switch (method) {
    case 'POST':
      return upsert(items as Note[], json as Note, (note) => note.writtenAt === (json as Note).writtenAt);
    case 'PUT':
      return upsert(items, json as City, isNamed);
    case 'PATCH':
      return items.map((item) => (isNamed(item) ? { ...item, ...(json as object), pending: true } : item));
    default:
      return items.filter((item) => !isNamed(item));
  }
}

/** What the server will answer for `url` once it has the write. Holdfast calls this for each write that waits. */
export function applyWrite(data: unknown, write: PendingWrite, url: URL): unknown {
  if (listPathOf(write.url) !== url.pathname) return data;
  return [NOTES, FAVOURITES].includes(url.pathname)
    ? applyToList(data as (Note | City)[], write)
    : write.json;
}
