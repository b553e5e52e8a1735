import { randomInt } from 'node:crypto';
import type { Command } from 'commander';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { newId } from '../random/new-id.ts';
import { Janitor } from '../runtimes/janitor/janitor.ts';
import { type ConfigFlags, EXIT, withConfigFlags } from './command.ts';
import { milliseconds, wholeNumber } from './flag-values.ts';
import { describeFinding } from './isolate/describe-finding.ts';
import { investigate } from './isolate/investigate.ts';
import { Trials } from './isolate/trials.ts';

interface Flags extends ConfigFlags {
  readonly tags?: string;
  readonly name?: string;
  readonly repeat: number;
  readonly orders: number;
  readonly seed?: string;
  readonly timeout: number;
}

export default function define(command: Command): void {
  withConfigFlags(command)
    .argument('[paths...]', 'feature files, folders or file:line (default: all)')
    .option('--tags <expression>', 'only scenarios with these tags')
    .option('--name <pattern>', 'only scenarios with such a name')
    .option('--repeat <count>', 'how often each scenario runs alone', wholeNumber(1), 2)
    .option(
      '--orders <count>',
      'how many seeded orders to try, beside the written one and its reverse',
      wholeNumber(0),
      3,
    )
    .option('--seed <seed>', 'repeats the orders of an earlier search')
    .option('--timeout <duration>', 'the longest that one run of Cucumber may take', milliseconds, 3_600_000)
    .action(isolate);
}

async function isolate(paths: string[], flags: Flags): Promise<void> {
  const { tags, name, repeat, orders, seed = String(randomInt(1e6)) } = flags;
  const janitor = new Janitor(newId());
  try {
    const trials = new Trials(flags, janitor);
    const listed = await trials.list([...(tags ? ['--tags', tags] : []), ...(name ? ['--name', name] : []), ...paths]);
    const scenarios = new Map(listed.map((scenario) => [scenario.id, scenario]));
    console.error(`coldframe: Trying ${scenarios.size} scenarios, with --seed ${seed}.`);
    const findings = await investigate([...scenarios.keys()], { repeat, orders, seed }, async (ids) => {
      const passed = await trials.run(ids);
      const failed = [...passed.values()].filter((each) => !each).length;
      console.error(
        `  ${ids.length > 2 ? `${ids.length} scenarios` : ids.join(', then ')}: ${failed ? `${failed} failed` : 'passed'}`,
      );
      return passed;
    });
    const { size: tried } = trials.tried;
    if (tried === 0) throw new ColdframeError('Every scenario was skipped, so nothing was tested.');
    for (const finding of findings) {
      console.log(`\n${describeFinding(finding, scenarios, trials.failures.get(finding.id) ?? '', flags)}`);
    }
    const skipped = tried < scenarios.size ? ` Always skipped: ${scenarios.size - tried} more.` : '';
    console.log(`\n${tried - findings.length} of ${tried} scenarios never failed, in ${trials.count} runs.${skipped}`);
    process.exitCode = findings.length > 0 ? EXIT.failed : EXIT.passed;
  } finally {
    await janitor.sweep();
  }
}
