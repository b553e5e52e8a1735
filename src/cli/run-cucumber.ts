import { join } from 'node:path';
import { ColdframeError, indent } from '../errors/coldframe-error.ts';
import { findPackage } from '../files/manifest.ts';
import type { Run } from '../report/run/model.ts';
import { readRun } from '../report/run/read-run.ts';
import type { Janitor } from '../runtimes/janitor/janitor.ts';
import { Output } from '../runtimes/output.ts';
import { spawnGroup } from '../runtimes/process/spawn-group.ts';
import { describeExit } from '../runtimes/runtime.ts';
import { endsWithin, unlessAborted } from '../time/deadline.ts';
import type { ConfigFlags } from './command.ts';

/** The folder that it names may be a temporary one. Each command tells of its own reports. */
const REPORT_NOTICE = /\n *coldframe: The report is in .*/;

export interface CucumberCall extends ConfigFlags {
  readonly args: readonly string[];
  readonly variables?: Readonly<Record<string, string>>;
  /** Where its reports go. */
  readonly folder: string;
  /** Milliseconds, after which it is stopped. */
  readonly timeout: number;
  /** Stops it early. */
  readonly signal?: AbortSignal;
  /** Receives what it prints. */
  readonly output?: Output;
}

export interface CucumberResult {
  /** Undefined when it ended before it wrote a message. */
  readonly run: Run | undefined;
  readonly exitedWell: boolean;
  readonly timedOut: boolean;
  /** How it ended, with its last output. */
  readonly ending: string;
}

/** The folder of the project's own Cucumber. */
export function findCucumber(): string {
  const folder = findPackage('@cucumber/cucumber', process.cwd());
  if (folder) return folder;
  throw new ColdframeError('Cucumber is not installed here. Run: npm install --save-dev @cucumber/cucumber');
}

/** Cucumber refuses `--retry 0` beside a profile's `retryTagFilter`, so that is said by a filter which nothing passes. */
export function retryFlags(retries: number): string[] {
  return retries > 0 ? ['--retry', `${retries}`] : ['--retry', '1', '--retry-tag-filter', '@none and not @none'];
}

/** Runs the project's own cucumber-js, for commands that decide what to run and judge the result themselves. */
export async function runCucumber(call: CucumberCall, janitor: Janitor): Promise<CucumberResult> {
  const { folder, config, env, output = new Output() } = call;
  const cucumber = findCucumber();
  const environment = {
    ...process.env,
    ...(config && { COLDFRAME_CONFIG: config }),
    ...(env && { COLDFRAME_ENV: env }),
    COLDFRAME_REPORTS_DIR: folder,
    COLDFRAME_SHARD: 'off',
    ...call.variables,
  };
  const command = [process.execPath, join(cucumber, 'bin/cucumber.js'), ...call.args];
  const group = await spawnGroup({ command, cwd: process.cwd(), environment }, output, janitor);
  const over = call.signal ? unlessAborted(call.signal, group.exited).catch(() => {}) : group.exited;
  const timedOut = !(await endsWithin(call.timeout, over));
  const exit = await group.stop();
  return {
    run: await readRun(join(folder, 'messages.ndjson')).catch(() => undefined),
    exitedWell: exit.code === 0,
    timedOut,
    ending: `Cucumber ${describeExit(exit)}.\n${indent(output.describe().replace(REPORT_NOTICE, ''))}`,
  };
}
