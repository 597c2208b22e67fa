import type { Finding } from './finding.js';

const MAX_LINE_LENGTH = 500;

/** A site's text could otherwise move the cursor, recolour or reorder the output, or start a line that looks like ours. */
function printable(text: string): string {
  const short = text.length > MAX_LINE_LENGTH ? `${text.slice(0, MAX_LINE_LENGTH)}...` : text;
  return short.replace(
    /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu,
    (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`,
  );
}

/** The findings as text for a terminal, errors first. */
export function report(url: string, findings: Finding[]): string {
  const errors = findings.filter(({ level }) => level === 'error');
  const warnings = findings.filter(({ level }) => level === 'warning');
  const counted = ({ length }: Finding[], noun: string): string =>
    `${length} ${noun}${length === 1 ? '' : 's'}`;
  const summary = findings.length
    ? `${counted(errors, 'error')} and ${counted(warnings, 'warning')}.`
    : 'Found nothing wrong.';

  const entries = [...errors, ...warnings].map(({ level, problem, remedy }) => [
    `${level}: ${problem}`,
    `  ${remedy}`,
  ]);
  return [[`Checked ${url}`], ...entries, [summary]]
    .map((lines) => lines.map(printable).join('\n'))
    .join('\n\n');
}
