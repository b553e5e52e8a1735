import { inspect } from 'node:util';
import type { Config } from '../../config/config.ts';
import { attemptInTurn } from '../../errors/attempt-all.ts';
import { ColdframeError, messageOf } from '../../errors/coldframe-error.ts';
import { displayPath } from '../../files/display-path.ts';
import { History } from '../../gate/history.ts';
import { terminalSummary } from '../../gate/terminal.ts';
import { type Subject, type Verdict, verdictOf } from '../../gate/verdict.ts';
import { appendStepSummary, masked, removeReports, writeVerdict } from '../../gate/verdict-files.ts';
import { postVerdict, webhookUrl } from '../../gate/webhook.ts';
import { assemble } from '../../lane/assemble.ts';
import { safeToShow } from '../../secrets/variables.ts';
import { type ConfigFlags, configOptions } from '../command.ts';
import { applyHeaderFlag } from '../header-flag.ts';
import { stopSignal } from '../stop-signal.ts';
import { type Findings, Trial } from './trial.ts';

export interface GateFlags extends ConfigFlags {
  readonly service: string;
  readonly expectVersion?: string;
  readonly budget?: number;
  readonly retries?: number;
  readonly parallel?: number;
  readonly header?: readonly string[];
  readonly history?: readonly string[];
  readonly output?: string;
}

/** The folder says "closed" from the first moment, and whatever goes wrong leaves it so. */
export async function decide(flags: GateFlags, folder: string): Promise<Verdict> {
  const startedAt = Date.now();
  let config: Config | undefined;
  const subject = (): Subject => ({
    service: flags.service,
    environment: config?.environment ?? flags.env,
    remote: config?.settings.remote,
    expectedVersion: flags.expectVersion,
    startedAt: new Date(startedAt).toISOString(),
  });
  const message = 'The gate is still running, or was killed.';
  writeVerdict(verdictOf(subject(), [{ code: 'unfinished', message }]), folder);
  const interrupt = stopSignal();

  let findings: Findings = { reasons: [] };
  try {
    const history = await History.read(flags.history ?? [], warn);
    removeReports(folder);
    applyHeaderFlag(flags.header);
    const lane = await assemble(configOptions(flags));
    config = lane.config;
    const { remote, gate } = config.settings;
    const { budget = gate.budget, retries = gate.retries } = flags;
    await attemptInTurn([
      async () => {
        if (gate.webhook?.url) webhookUrl(gate.webhook);
        if (!remote) warn('This environment is not remote, so the gate tests a local lane. Is --env missing?');
        findings = await new Trial({ ...flags, budget, retries, startedAt, folder, history, interrupt }, lane).run();
      },
      () => lane.containers?.close(),
      () => lane.janitor.sweep(),
    ]);
  } catch (error) {
    const isOurs = error instanceof ColdframeError;
    const code = interrupt.aborted ? 'interrupted' : isOurs ? 'unusable' : 'crash';
    findings = {
      ...findings,
      reasons: [{ code, message: isOurs ? error.message : inspect(error) }, ...findings.reasons],
    };
  }

  const verdict = masked(verdictOf(subject(), findings.reasons, findings.scenarios));
  writeVerdict(verdict, folder);
  console.log(terminalSummary(verdict));
  warn(`The verdict ${findings.scenarios ? 'and the reports are' : 'is'} in ${displayPath(folder)}`);
  await announce(verdict, config);
  return verdict;
}

/** Those who are told have no say: a failure here changes neither the verdict nor the exit code. */
async function announce(verdict: Verdict, config: Config | undefined): Promise<void> {
  const summary = process.env.GITHUB_STEP_SUMMARY;
  const webhook = config?.settings.gate.webhook;
  await attemptInTurn([
    () => summary && appendStepSummary(verdict, summary),
    () => webhook?.url && postVerdict(verdict, webhook),
  ]).catch((error) => warn(messageOf(error)));
}

function warn(text: string): void {
  console.error(`coldframe: ${safeToShow(text)}`);
}
