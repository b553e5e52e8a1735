// The contenders that run on cucumber-js.
import { feature } from './features.js';
import { timeCommand } from './measure.js';
import { benchPath, scratchPath } from './scratch.js';

const CUCUMBER = [process.execPath, benchPath('../node_modules/@cucumber/cucumber/bin/cucumber.js')];

const passed = (count) => new RegExp(`^${count} scenarios? \\(${count} passed\\)`, 'm');

/** With its default output and all its reports. `selected` of the `count` scenarios must pass. */
export function runColdframe(count, { environment, args = [], env, selected = count } = {}) {
  return timeCommand([...CUCUMBER, feature(count, { httpAndSqlOnly: environment === 'http-and-sql' }), ...args], {
    cwd: benchPath('suite'),
    env: { COLDFRAME_ENV: environment, COLDFRAME_REPORTS_DIR: scratchPath('reports'), ...env },
    proof: passed(selected),
  });
}

/** `hooks` names a file in rivals/glue. It writes no report. */
export function runGlue(hooks, count, env) {
  const path = feature(count, { resets: hooks !== 'no-reset' });
  return timeCommand([...CUCUMBER, path, '--import', `${hooks}.js`, '--force-exit'], {
    cwd: benchPath('rivals/glue'),
    env,
    proof: passed(count),
  });
}

export function runEmptyCucumber() {
  return timeCommand([...CUCUMBER, 'empty.feature', '--import', 'steps.js'], {
    cwd: benchPath('rivals/empty'),
    proof: passed(1),
  });
}
