/** Keeps the results for the few keys that were asked for last. */
export type Recent<T> = (key: string, make: () => Promise<T>) => Promise<T>;

export function createRecent<T>(maxSize: number): Recent<T> {
  const results = new Map<string, T>();

  return async (key, make) => {
    const result = results.has(key) ? (results.get(key) as T) : await make();
    results.delete(key);
    results.set(key, result);
    for (const [oldest] of results) if (results.size > maxSize) results.delete(oldest);
    return result;
  };
}
