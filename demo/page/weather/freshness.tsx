import type { JSX } from 'preact';
import type { Resource } from '../data/resources.js';
import { duration } from '../format.js';
import { useNow } from '../use-now.js';

/** Whether an answer came from the server or from Holdfast's cache, and its age. */
export function Freshness({ of: { answer, error } }: { of: Resource<unknown> }): JSX.Element {
  const now = useNow();
  if (!answer) return <span class={error ? 'badge bad' : 'badge'}>{error ? 'Unavailable' : 'Loading'}</span>;
  const age = duration(now - answer.readAt + answer.ageMs);
  return answer.cached || error ? (
    <span class="badge warn">Cached · {age} old</span>
  ) : (
    <span class="badge good">Live · {age} ago</span>
  );
}
