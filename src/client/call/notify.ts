/** Shows an error that has no caller to go to. */
export function report(error: unknown): void {
  (globalThis.reportError ?? console.error)(error);
}

/** Calls an app's listener, whose fault must not end the loop that feeds it. */
export function notify<T>(listener: ((value: T) => void) | undefined, value: T): void {
  try {
    listener?.(value);
  } catch (error) {
    report(error);
  }
}
