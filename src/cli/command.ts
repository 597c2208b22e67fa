/** What to print, and whether the command has failed even so. */
export type Outcome = string | { text: string; failed: boolean };

export interface Command {
  /** What follows `holdfast`, such as `init DIR`. */
  usage: string;
  summary: string;
  /** The rest of the command's `--help`. */
  details: string;
  /** Throws a HoldfastError, whose code is `argument` if the command line is wrong. */
  run(args: string[]): Promise<Outcome>;
}
