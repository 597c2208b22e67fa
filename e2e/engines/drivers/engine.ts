/** As much of Playwright's `Page` as every engine can give. Only JSON crosses. */
export interface Tab {
  evaluate<Result, Argument>(
    code: string | ((argument: Argument) => Result),
    argument?: Argument,
  ): Promise<Awaited<Result>>;
  goto(url: string): Promise<unknown>;
  close(): Promise<void>;
}

export interface Engine {
  version: string;
  newTab(): Promise<Tab>;
  /** Gives the browser cause to stop the worker of this tab, its only one. The tab may be loaded anew. */
  restWorker(tab: Tab): Promise<void>;
  close(): Promise<void>;
}

export interface Surroundings {
  /** An empty folder for the profile. */
  folder: string;
  /** A proxy on loopback that drops everything. All hosts but 127.0.0.1 are sent to it. */
  deadEndPort: number;
}

/** Builds `evaluate` on a driver's way to await an expression in the page that promises a string. */
export function evaluator(run: (promise: string) => Promise<string>): Tab['evaluate'] {
  return async (code, argument) => {
    const expression = typeof code === 'string' ? code : `(${code})(${JSON.stringify(argument)})`;
    const outcome = await run(`(async () => (${expression}))()
      .then((value) => ({ value }), (error) => ({ error: String(error) }))
      .then(JSON.stringify)`);
    const { value, error } = JSON.parse(outcome);
    if (error) throw new Error(error);
    return value;
  };
}
