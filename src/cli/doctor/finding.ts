/** Something that is wrong with a site. An `error` will not work; a `warning` may be as its owner wants it. */
export interface Finding {
  level: 'error' | 'warning';
  problem: string;
  remedy: string;
}

export const error = (problem: string, remedy: string): Finding => ({ level: 'error', problem, remedy });

export const warning = (problem: string, remedy: string): Finding => ({ level: 'warning', problem, remedy });
