import { existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { safeToShow } from '../secrets/variables.ts';
import { Session } from '../watch/session.ts';
import { type ConfigFlags, configOptions, withConfigFlags } from './command.ts';
import { findCucumber } from './run-cucumber.ts';
import { stopSignal } from './stop-signal.ts';

interface Flags extends ConfigFlags {
  readonly tags?: string;
  readonly name?: string;
}

export default function define(command: Command): void {
  withConfigFlags(command)
    .argument('[paths...]', 'feature files, folders or file:line (default: all)')
    .option('--tags <expression>', 'only scenarios with these tags')
    .option('--name <pattern>', 'only scenarios with such a name')
    .action(watch);
}

async function watch(paths: string[], flags: Flags): Promise<void> {
  findCucumber();
  const missing = paths.find((path) => !/[*?[{]/.test(path) && !existsSync(path.replace(/(:\d+)+$/, '')));
  if (missing) throw new ColdframeError(`${missing} does not exist.`);
  const clash = ['COLDFRAME_ATTACH', 'COLDFRAME_KEEP'].find((name) => process.env[name]);
  if (clash)
    throw new ColdframeError(`${clash} cannot go together with "coldframe watch". Unset it, or run cucumber-js.`);

  const tell = (text: string): void => console.error(`coldframe: ${safeToShow(text)}`);
  const session = new Session({ paths, tags: flags.tags, name: flags.name }, configOptions(flags), tell);
  tell('Enter runs all scenarios, r and Enter starts afresh, and Ctrl-C stops.');
  const keys = createInterface({ input: process.stdin, terminal: false });
  keys.on('line', (line) => session.rerun({ afresh: line.trim() === 'r' }));
  stopSignal().addEventListener('abort', () => session.stop());
  try {
    await session.watch();
  } finally {
    keys.close();
    process.stdin.destroy();
  }
}
