import { z } from 'zod';
import { displayPath } from '../../files/display-path.ts';
import { readText } from '../../files/read-text.ts';
import type { Run } from '../run/model.ts';
import { readRun } from '../run/read-run.ts';
import { readStored } from '../stored-format.ts';

const VERSION = 1;
const schema = z.object({ version: z.literal(VERSION), scenarios: z.record(z.string(), z.number().min(0)) });

/** Milliseconds, by `timingKey`. */
export type Timings = ReadonlyMap<string, number>;

/** By name, since lines move whenever a file is edited. */
export function timingKey({ uri, name }: { readonly uri: string; readonly name: string }): string {
  return `${uri}#${name}`;
}

export function timingsOf({ scenarios }: Run): Timings {
  const samples = new Map<string, number[]>();
  for (const scenario of scenarios) {
    const attempt = scenario.attempts.at(-1);
    if (!attempt || !['passed', 'failed'].includes(attempt.status)) continue;
    samples.set(timingKey(scenario), [...(samples.get(timingKey(scenario)) ?? []), attempt.duration]);
  }
  const mean = (times: number[]): number => Math.ceil(times.reduce((sum, time) => sum + time) / times.length);
  return new Map([...samples].map(([key, times]) => [key, mean(times)]));
}

export function timingsJson(run: Run): string {
  return `${JSON.stringify({ version: VERSION, scenarios: Object.fromEntries(timingsOf(run)) }, null, 2)}\n`;
}

/** From a timings file, or from an earlier run's messages. */
export async function readTimings(file: string): Promise<Timings> {
  if (file.endsWith('.ndjson')) return timingsOf(await readRun(file));
  const text = readText(file, 'the timings (COLDFRAME_TIMINGS)');
  return new Map(Object.entries(readStored(text, schema, VERSION, displayPath(file)).scenarios));
}
