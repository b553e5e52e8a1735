import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { ColdframeError, codeOf, messageOf } from '../../errors/coldframe-error.ts';
import { displayPath } from '../../files/display-path.ts';
import { RunCollector } from './collector.ts';
import type { Run } from './model.ts';

/** Reads a file of Cucumber messages, line by line since it may be huge. One that is cut short gives an unfinished run. */
export async function readRun(file: string): Promise<Run> {
  const collector = new RunCollector();
  const name = displayPath(file);
  let number = 0;
  let brokenLine: number | undefined;
  let runs = 0;
  const refusal = (line: number): Error =>
    new ColdframeError(`${name}:${line} is not a Cucumber message. Give a file such as reports/messages.ndjson.`);
  const input = createReadStream(file, 'utf8');
  try {
    for await (const line of createInterface({ input, crlfDelay: Number.POSITIVE_INFINITY })) {
      number++;
      if (!line.trim()) continue;
      // Only the last line can be broken by a run that was killed.
      if (brokenLine) throw refusal(brokenLine);
      try {
        const envelope = JSON.parse(line.trim());
        if (envelope.meta) runs++;
        collector.add(envelope);
      } catch {
        brokenLine = number;
      }
      if (runs === 0) throw refusal(number);
      if (runs > 1) throw new ColdframeError(`${name}:${number} begins a second run. Give each run's file by itself.`);
    }
  } catch (error) {
    if (error instanceof ColdframeError) throw error;
    throw new ColdframeError(
      `${name} ${codeOf(error) === 'ENOENT' ? 'does not exist' : `cannot be read: ${messageOf(error)}`}.`,
    );
  } finally {
    input.destroy();
  }
  const run = collector.run();
  return brokenLine ? { ...run, isFinished: false, success: false } : run;
}
