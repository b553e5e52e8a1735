import type { Command } from 'commander';
import type { Config, Variables } from '../config/config.ts';
import { loadConfig } from '../config/load.ts';
import { messageOf } from '../errors/coldframe-error.ts';
import { cacheDirectory } from '../files/cache-directory.ts';
import { findOnEngine } from './clean/engine.ts';
import { findFolders } from './clean/folders.ts';
import type { Finder, Leftover, Search } from './clean/leftover.ts';
import { findOnServers } from './clean/servers.ts';
import { type ConfigFlags, configOptions, EXIT, withConfigFlags } from './command.ts';

interface Flags extends ConfigFlags {
  readonly caches?: boolean;
  readonly dryRun?: boolean;
  readonly lane?: string;
}

const finders: readonly Finder[] = [findOnEngine, findOnServers, findFolders];

export default function define(command: Command): void {
  withConfigFlags(command)
    .option('--caches', "also remove this project's caches, built images and template databases")
    .option('--dry-run', 'list what would be removed, and remove nothing')
    .option('--lane <id>', 'also remove this lane, of which it cannot tell whether its run is dead')
    .action(clean);
}

async function clean(flags: Flags): Promise<void> {
  const notes = new Set<string>();
  const note = (text: string): void => void notes.add(text);
  const config = configIfAny(flags, note);
  const variables = config?.variables ?? (process.env as Variables);
  const caches = flags.caches ? cacheDirectory(process.cwd(), variables) : undefined;
  const search: Search = { config, variables, note, lane: flags.lane, cacheDirectory: caches };

  let isClean = true;
  const fail = (text: string): void => {
    console.error(text);
    isClean = false;
    process.exitCode = EXIT.failed;
  };
  const found = async ({ what, remove }: Leftover): Promise<void> => {
    isClean = false;
    if (flags.dryRun) return console.log(`Would remove ${what}`);
    await remove().then(
      () => console.log(`Removed ${what}`),
      (error: unknown) => fail(`Failed to remove ${what}: ${messageOf(error)}`),
    );
  };
  for (const find of finders) await find(search, found).catch((error: unknown) => fail(messageOf(error)));
  for (const text of notes) console.log(text);
  if (isClean) console.log('Nothing to remove.');
}

/** Most leftovers can be found without one, so only a configuration that was asked for must be readable. */
function configIfAny(flags: Flags, note: (text: string) => void): Config | undefined {
  const options = configOptions(flags);
  try {
    return loadConfig(options);
  } catch (error) {
    if (options.config || options.environment) throw error;
    note(`Looked on no database server. ${messageOf(error)}`);
    return undefined;
  }
}
