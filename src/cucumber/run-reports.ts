import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { AttachmentContentEncoding, Envelope, TestRunFinished } from '@cucumber/messages';
import { messageOf } from '../errors/coldframe-error.ts';
import { displayPath } from '../files/display-path.ts';
import { RunCollector } from '../report/run/collector.ts';
import type { Run } from '../report/run/model.ts';
import type { Shard } from '../report/shards/shard.ts';
import { HTML_REPORT, VERDICT_FILES, writeReports } from '../report/write-reports.ts';
import { failRun, type PluginContext, reasonsToFail } from './fail-run.ts';
import { MessageFile } from './message-file.ts';
import { hintForStep } from './nearest-step.ts';
import { reportsFolder } from './reports-folder.ts';

/** Writes a run's messages as they come, and its reports at the end, however Cucumber gets there. */
export class RunReports {
  readonly folder: string;
  readonly #context: PluginContext;
  readonly #collector = new RunCollector(hintForStep);
  readonly #finishOnExit = (): void => this.finish();
  #file: MessageFile | undefined;
  #finished: TestRunFinished | undefined;

  constructor(context: PluginContext, shard: Shard | undefined) {
    const { cwd, env } = context.environment;
    this.#context = context;
    this.folder = resolve(cwd, reportsFolder(env, shard));
    for (const name of [...VERDICT_FILES, 'messages.ndjson']) rmSync(join(this.folder, name), { force: true });
    context.on('message', (envelope) => {
      // The last message waits for our own verdict.
      if (envelope.testRunFinished) this.#finished = envelope.testRunFinished;
      else this.#add(envelope);
    });
    process.once('exit', this.#finishOnExit);
  }

  /** The run so far. */
  run(): Run {
    return this.#collector.run();
  }

  /** Adds an attachment that belongs to no scenario. */
  attach(mediaType: string, body: string): void {
    this.#add({ attachment: { mediaType, body, contentEncoding: 'IDENTITY' as AttachmentContentEncoding } });
  }

  finish(): void {
    process.off('exit', this.#finishOnExit);
    try {
      const testRunFinished = this.#verdict();
      if (testRunFinished) this.#add({ testRunFinished });
      this.#file?.close();
      const run = this.run();
      // The timings of a part would replace those of the whole.
      writeReports(run, this.folder, VERDICT_FILES);
      const report = displayPath(join(this.folder, HTML_REPORT));
      if (!run.success) this.#context.environment.stderr.write(`coldframe: The report is in ${report}\n`);
    } catch (error) {
      failRun(this.#context, `The reports cannot be written: ${messageOf(error)}`);
      process.exitCode ||= 1;
    }
  }

  /** Undefined when the run broke off for no reason that we know. */
  #verdict(): TestRunFinished | undefined {
    const message = reasonsToFail(this.#context).join('\n') || undefined;
    if (this.#finished && !message) return this.#finished;
    const { hooks, problems } = this.run();
    if (!message && problems.length === 0 && !hooks.some(({ status }) => status === 'failed')) return undefined;
    const now = Date.now();
    const timestamp = { seconds: Math.floor(now / 1000), nanos: (now % 1000) * 1e6 };
    return { timestamp, ...this.#finished, success: false, message };
  }

  #add(envelope: Envelope): void {
    this.#file ??= new MessageFile(join(this.folder, 'messages.ndjson'));
    this.#file.add(envelope);
    this.#collector.add(envelope);
  }
}
