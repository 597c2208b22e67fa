import type { Holdfast, Status } from 'holdfast-sw';
import { useEffect, useState } from 'preact/hooks';

export function useStatus({ status }: Holdfast): Status {
  const [current, setCurrent] = useState(status.get);
  useEffect(() => status.subscribe(setCurrent), [status]);
  return current;
}
