export interface Command {
  /** What follows `holdfast`, such as `init DIR`. */
  usage: string;
  summary: string;
  /** The rest of the command's `--help`. */
  details: string;
  /** Returns what to print. Throws a HoldfastError, whose code is `argument` if the command line is wrong. */
  run(args: string[]): Promise<string>;
}
