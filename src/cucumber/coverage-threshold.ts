import { coverageOf } from '../report/coverage/coverage.ts';
import type { Run } from '../report/run/model.ts';
import { failRun, type LastCheck, type PluginContext } from './fail-run.ts';
import { isWatched } from './watched.ts';

const NARROWING = /^(--(tags|name)(=|$)|-[tn]|@.*\.txt$)/;

/** Fails a whole run that falls short. A part of the suite cannot be expected to reach the threshold. */
export function enforceCoverage(context: PluginContext, isShard: boolean, runSoFar: () => Run): LastCheck {
  const words = process.argv.slice(2);
  // By the command line, since a filter that the suite always has, such as "not @wip", must not turn the threshold off.
  let isPart = isShard || isWatched() || words.some((word) => NARROWING.test(word));
  context.on('paths:resolve', ({ unexpandedSourcePaths }) => {
    isPart ||= unexpandedSourcePaths.some((path) => words.includes(path) || /:\d+$/.test(path));
  });
  return ({ success }) => {
    // A failed scenario covers nothing, and is the news already.
    if (!success) return;
    const shortfalls = coverageOf(runSoFar())?.shortfalls ?? [];
    if (!isPart) for (const shortfall of shortfalls) failRun(context, shortfall);
    else if (shortfalls.length > 0) {
      context.environment.stderr.write('coldframe: The coverage threshold is not applied to a part of the suite.\n');
    }
  };
}
