import type { Command } from 'commander';
import type { ConfigOptions } from '../config/config.ts';
import { loadConfig } from '../config/load.ts';
import { attemptInTurn } from '../errors/attempt-all.ts';
import { indent } from '../errors/coldframe-error.ts';
import { displayPath } from '../files/display-path.ts';
import { assemble, type LaneParts } from '../lane/assemble.ts';
import { safeToShow } from '../secrets/variables.ts';
import { type ConfigFlags, configOptions, EXIT, withConfigFlags } from './command.ts';
import { type Finding, ok, type Patient, problem, warning } from './doctor/check.ts';
import { checks } from './doctor/checks.ts';

export default function define(command: Command): void {
  withConfigFlags(command).action(async (flags: ConfigFlags) => {
    const findings = await examine(configOptions(flags));
    const problems = findings.filter(({ level }) => level === 'problem').length;
    for (const { level, text } of findings) console.log(level.padEnd(9) + indent(safeToShow(text), 9).trimStart());
    console.log(`\n${problems || 'No'} problem${problems === 1 ? '' : 's'} found.`);
    process.exitCode = problems > 0 ? EXIT.failed : EXIT.passed;
  });
}

async function examine(options: ConfigOptions): Promise<Finding[]> {
  const findings: Finding[] = [];
  const patient = await admit(options, findings);
  try {
    const results = await Promise.all(checks.map((check) => (async () => check(patient))().catch(problem)));
    return [...findings, ...results.flat()];
  } finally {
    await attemptInTurn([() => patient.lane?.containers?.close(), () => patient.lane?.janitor.sweep()]);
  }
}

/** Gets as far as the configuration allows, so that one mistake in it does not hide what else is wrong. */
async function admit(options: ConfigOptions, findings: Finding[]): Promise<Patient> {
  let config: Patient['config'];
  let lane: LaneParts | undefined;
  try {
    config = loadConfig(options);
    lane = await assemble({ ...options, onNotice: (text) => findings.push(warning(text)) });
    const overlay = config.environment ? `, with the overlay "${config.environment}",` : '';
    findings.push(ok(`${displayPath(config.file)}${overlay} is valid.`));
  } catch (error) {
    findings.push(problem(error));
  }
  return { folder: process.cwd(), config: lane?.config ?? config, lane };
}
