#!/usr/bin/env node
import { inspect } from 'node:util';
import { Command, CommanderError } from 'commander';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { ownManifest } from '../files/manifest.ts';
import { safeToShow } from '../secrets/variables.ts';
import { EXIT } from './command.ts';
import { commands } from './commands.ts';

async function run(args: readonly string[]): Promise<void> {
  const { description, version = '' } = ownManifest();
  const program = new Command('coldframe')
    .description(description ?? '')
    .version(version)
    .enablePositionalOptions()
    .exitOverride();
  const named = args[0] === 'help' ? args[1] : args[0];
  for (const [name, { summary, load }] of Object.entries(commands)) {
    const command = program.command(name).description(summary).summary(summary);
    if (name === named) (await load()).default(command);
  }
  if (args[0] === '--') program.error('error: the command must come first');
  await program.parseAsync(args, { from: 'user' });
}

// `coldframe steps | head` closes the pipe early, which is no error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await run(process.argv.slice(2));
} catch (error) {
  // Commander has printed its own message. Anything unforeseen keeps its stack.
  if (!(error instanceof CommanderError))
    console.error(safeToShow(error instanceof ColdframeError ? error.message : inspect(error)));
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? EXIT.passed : EXIT.unusable;
}
