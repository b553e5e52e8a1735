import { ColdframeError } from '../errors/coldframe-error.ts';
import { coverageOf } from '../report/coverage/coverage.ts';
import { describeCoverage } from '../report/coverage/text.ts';
import { readTraffic } from '../report/coverage/traffic.ts';
import { writeCoverage } from '../report/coverage/write.ts';
import type { Run } from '../report/run/model.ts';
import { readRun } from '../report/run/read-run.ts';
import { type DefineCommand, EXIT } from './command.ts';

interface Flags {
  readonly traffic?: string;
  readonly host?: string;
  readonly top: string;
  readonly out: string;
}

const define: DefineCommand = (command) => {
  command
    .argument('[files...]', 'Cucumber message files, one for each shard', ['reports/messages.ndjson'])
    .option('--traffic <file>', 'a HAR file, or lines like "120 GET /rides/7": ranks what no scenario covers')
    .option('--host <name>', 'only the traffic to this host')
    .option('--top <count>', 'how many of those calls to print', '20')
    .option('--out <folder>', 'where coverage.json goes', 'reports')
    .action(async (files: string[], { traffic, host, top, out }: Flags) => {
      if (!/^[1-9]\d*$/.test(top)) throw new ColdframeError(`--top must be a whole number above 0, not "${top}".`);
      if (host && !traffic) throw new ColdframeError('--host needs --traffic.');
      const calls = traffic === undefined ? undefined : readTraffic(traffic, host);
      const runs = await Promise.all(files.map(readRun));
      const run = { ...(runs[0] as Run), scenarios: runs.flatMap(({ scenarios }) => scenarios) };
      const coverage = coverageOf(run, calls);
      if (!coverage) throw new ColdframeError(`No Coldframe scenario began in ${files.join(', ')}.`);
      writeCoverage(coverage, out);
      console.log(describeCoverage(coverage, Number(top)));
      for (const shortfall of coverage.shortfalls) console.error(`coldframe: ${shortfall}`);
      process.exitCode = coverage.shortfalls.length > 0 ? EXIT.failed : EXIT.passed;
    });
};

export default define;
