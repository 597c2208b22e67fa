/** A list of names that outlasts the page. Where the browser refuses storage, it lasts as long as the page. */
export interface Remembered {
  get(): string[] | undefined;
  set(names: string[] | undefined): void;
}

export function remembered(area: 'localStorage' | 'sessionStorage', name: string): Remembered {
  const key = `holdfast-status:${name}`;
  let unstored: string[] | undefined;
  return {
    get() {
      try {
        const stored: unknown = unstored ?? JSON.parse(window[area].getItem(key) ?? 'null');
        return Array.isArray(stored) ? stored : undefined;
      } catch {
        return undefined;
      }
    },
    set(names) {
      unstored = undefined;
      try {
        if (names) window[area].setItem(key, JSON.stringify(names));
        else window[area].removeItem(key);
      } catch {
        unstored = names;
      }
    },
  };
}
