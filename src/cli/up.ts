import { once } from 'node:events';
import type { Command } from 'commander';
import { attemptInTurn } from '../errors/attempt-all.ts';
import { Lane } from '../lane/lane.ts';
import { type ConfigFlags, configOptions, EXIT, withConfigFlags } from './command.ts';
import { exitSoon, stopSignal } from './stop-signal.ts';
import { addressesOf, addressTable } from './up/addresses.ts';
import { EnvFile } from './up/env-file.ts';
import { Monitor } from './up/monitor.ts';

interface Flags extends ConfigFlags {
  readonly json?: boolean;
  readonly writeEnv?: string;
}

export default function define(command: Command): void {
  withConfigFlags(command)
    .option('--json', 'print the addresses as one line of JSON')
    .option('--write-env <file>', 'keep the addresses in an env file while the system is up')
    .action(up);
}

// A signal during start-up ends this process at once, and the janitor removes what had started.
async function up(flags: Flags): Promise<void> {
  const envFile = flags.writeEnv === undefined ? undefined : new EnvFile(flags.writeEnv);
  const lane = await Lane.open(configOptions(flags));
  const monitor = new Monitor(lane.journal);
  await lane.startMocks();
  await lane.startDatabasesAndQueues();
  await lane.startServices();
  await attemptInTurn([
    async () => {
      const stopAsked = once(stopSignal(), 'abort');
      const addresses = addressesOf(lane);
      monitor.takeOverFaults();
      envFile?.write(addresses);
      console.log(flags.json ? JSON.stringify({ version: 1, addresses }) : addressTable(lane.config, addresses));
      console.error('coldframe: Ready. Press Ctrl-C to stop.');
      await stopAsked;
      console.error('coldframe: Stopping.');
    },
    () => envFile?.remove(),
    () => monitor.handBackFaults(),
    () => lane.stop(),
  ]);
  process.exitCode = monitor.sawCrash ? EXIT.failed : EXIT.passed;
  exitSoon();
}
