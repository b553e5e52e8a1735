import { resolve } from 'node:path';
import type { Command } from 'commander';
import { type Database, isDatabase, type TableStore } from '../databases/database.ts';
import { dumpFixtures } from '../databases/fixtures/dump.ts';
import { openStore } from '../databases/open-store.ts';
import { attemptInTurn } from '../errors/attempt-all.ts';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { displayPath } from '../files/display-path.ts';
import { Lane } from '../lane/lane.ts';
import type { Wanted } from '../resource/registry.ts';
import { type ConfigFlags, configOptions, withConfigFlags } from './command.ts';

interface Flags extends ConfigFlags {
  readonly out: string;
  readonly url?: string;
  readonly database?: string;
  readonly force?: boolean;
}

export default function define(command: Command): void {
  withConfigFlags(command.command('dump'))
    .description('write fixture files from a database')
    .argument('[tables...]', 'default: every table that has rows')
    .requiredOption('--out <folder>', 'where the files go')
    .option('--url <url>', 'the database to read (default: start the system, and read its baseline)')
    .option('--database <name>', 'which of the configured databases')
    .option('--force', 'replace files that exist')
    .action(dump);
}

async function dump(tables: string[], flags: Flags): Promise<void> {
  const write = async (store: TableStore): Promise<void> => {
    const options = {
      folder: resolve(flags.out),
      tables: tables.length > 0 ? tables : undefined,
      overwrite: flags.force === true,
    };
    const files = await dumpFixtures(store, options);
    for (const { path, rows } of files) console.log(`${displayPath(path)}: ${rows} ${rows === 1 ? 'row' : 'rows'}`);
    if (files.length === 0) console.log('No table has rows, so nothing was written.');
  };
  if (flags.url !== undefined) {
    if (flags.database !== undefined) throw new ColdframeError('Give either --url or --database.');
    const store = await openStore(flags.url);
    return attemptInTurn([() => write(store), () => store.close()]);
  }
  const lane = await Lane.start(configOptions(flags));
  const wanted: Wanted = {
    name: flags.database,
    noun: 'database with tables',
    fits: ({ resource }) => isDatabase(resource),
  };
  await attemptInTurn([
    async () => {
      const { registry } = await lane.beginScenario();
      await write(registry.pick<Database>(wanted).resource.store);
    },
    () => lane.stop(),
  ]);
}
