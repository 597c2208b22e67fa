import { useLayoutEffect, useState } from 'preact/hooks';

/** A value that lives outside the components that show it. */
export class Cell<T> {
  readonly listeners = new Set<() => void>();

  constructor(public value: T) {}

  set(value: T): void {
    this.value = value;
    for (const listener of this.listeners) listener();
  }
}

export function useCell<T>(cell: Cell<T>): T {
  const [, setShown] = useState(cell.value);
  useLayoutEffect(() => {
    const listener = (): void => setShown(cell.value);
    cell.listeners.add(listener);
    listener();
    return () => cell.listeners.delete(listener);
  }, [cell]);
  return cell.value;
}
