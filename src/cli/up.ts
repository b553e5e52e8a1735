import type { Command } from 'commander';
import { attemptInTurn } from '../errors/attempt-all.ts';
import { Lane } from '../lane/lane.ts';
import { type ConfigFlags, configOptions, EXIT, withConfigFlags } from './command.ts';
import { addressesOf, addressTable } from './up/addresses.ts';
import { EnvFile } from './up/env-file.ts';
import { Monitor } from './up/monitor.ts';

/** npm passes on the signal that the terminal has already sent us, so one Ctrl-C may arrive twice. */
const ECHO_TIME = 1000;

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
      const stopAsked = nextStopSignal();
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
  // A timer in the user's handlers must not keep a stopped system's command alive.
  setTimeout(() => process.exit(), ECHO_TIME).unref();
}

/** A second signal, later on, leaves the rest to the janitor. */
function nextStopSignal(): Promise<void> {
  let first: number | undefined;
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.on(signal, () => {
        first ??= performance.now();
        if (performance.now() - first > ECHO_TIME) process.exit(EXIT.failed);
        resolve();
      });
    }
  });
}
