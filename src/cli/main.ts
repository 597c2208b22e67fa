#!/usr/bin/env node
import { createRequire } from 'node:module';
import { HoldfastError } from '../core/errors.js';
import type { Command, Outcome } from './command.js';
import { doctor } from './doctor/command.js';
import { init } from './init/command.js';
import { types } from './types/command.js';

const commands = new Map<string, Command>([
  ['init', init],
  ['doctor', doctor],
  ['types', types],
]);

const HELP = `Usage: holdfast COMMAND

${[...commands].map(([name, { summary }]) => `  ${name.padEnd(8)}${summary}`).join('\n')}

  --help      Show this, or after a command, its options
  --version   Show the version

Exit codes: 0 done, 1 failed, 2 wrong command line.`;

async function run([name = '', ...args]: string[]): Promise<Outcome> {
  const isHelp = (arg: string): boolean => arg === '--help' || arg === '-h';
  if (isHelp(name)) return HELP;
  if (name === '--version') return createRequire(import.meta.url)('holdfast-sw/package.json').version;

  const command = commands.get(name);
  if (!command)
    throw new HoldfastError(
      'argument',
      name ? `${name} is not a command.` : 'No command was given.',
      `\n\n${HELP}`,
    );
  if (args.some(isHelp)) return `Usage: holdfast ${command.usage}\n\n${command.summary}.\n${command.details}`;
  return command.run(args);
}

function finish(outcome: Outcome): void {
  const { text, failed } = typeof outcome === 'string' ? { text: outcome, failed: false } : outcome;
  console.log(text);
  if (failed) process.exitCode = 1;
}

run(process.argv.slice(2)).then(finish, (error) => {
  console.error(`holdfast: ${error.message}`);
  process.exitCode = /^(argument|ERR_PARSE_ARGS)/.test(error.code) ? 2 : 1;
});
