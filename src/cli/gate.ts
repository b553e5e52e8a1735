import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { type Command, InvalidArgumentError } from 'commander';
import { withLock } from '../files/lock.ts';
import { removeVerdict } from '../gate/verdict-files.ts';
import { EXIT, withConfigFlags } from './command.ts';
import { milliseconds, notEmpty, wholeNumber } from './flag-values.ts';
import { decide, type GateFlags } from './gate/decide.ts';
import { withHeaderFlag } from './header-flag.ts';
import { ownReportPath } from './own-report-path.ts';

export default function define(command: Command): void {
  withHeaderFlag(withConfigFlags(command))
    .requiredOption('--service <name>', 'the service whose deploy is decided', onlyOne)
    .option('--expect-version <version>', 'first wait until it reports this version', notEmpty)
    .option('--budget <duration>', 'the longest that the gate may take (default: gate.budget, or 10m)', milliseconds)
    .option('--retries <count>', 'further tries for a failed scenario (default: gate.retries, or 0)', wholeNumber(0))
    .option('--parallel <count>', 'how many scenarios run at once', wholeNumber(0))
    .option('--history <paths...>', "earlier runs' message files, or folders that hold them")
    .option('--output <folder>', 'where the verdict goes (default: a new folder in reports/gate)', notEmpty)
    .exitOverride((error) => {
      if (error.exitCode !== 0) removeStaleVerdict();
      throw error;
    })
    .action(gate);
}

async function gate(flags: GateFlags): Promise<void> {
  process.exitCode = EXIT.failed;
  const folder = resolve(flags.output ?? ownReportPath('gate', flags.service));
  mkdirSync(folder, { recursive: true });
  // Two gates that are given one folder must not judge each other's messages.
  const { open, reasons } = await withLock(join(folder, '.lock'), 0, () => decide(flags, folder));
  process.exitCode = open ? EXIT.passed : reasons.some(({ code }) => code === 'unusable') ? EXIT.unusable : EXIT.failed;
}

function onlyOne(name: string, earlier: string | undefined): string {
  if (earlier === undefined) return name;
  throw new InvalidArgumentError('A gate decides on one service. Run a gate for each.');
}

/** After a mistyped flag, the last gate's verdict must not stand for this one's. Commander may not have got to --output. */
function removeStaleVerdict(): void {
  const { output } = parseArgs({ options: { output: { type: 'string' } }, strict: false }).values;
  if (typeof output === 'string' && output) removeVerdict(output);
}
