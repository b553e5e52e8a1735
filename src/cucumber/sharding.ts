import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { messageOf } from '../errors/coldframe-error.ts';
import { Sources } from '../report/run/sources.ts';
import { balance } from '../report/shards/balance.ts';
import { MANIFEST_VERSION, type Manifest, SHARD_MEDIA_TYPE } from '../report/shards/manifest.ts';
import type { Shard } from '../report/shards/shard.ts';
import { readTimings, type Timings } from '../report/shards/timings.ts';
import { type PluginContext, refuseRun } from './fail-run.ts';
import { markIdle } from './idle-run.ts';
import { SHARD_FLAG, shardOfRun } from './reports-folder.ts';
import type { RunReports } from './run-reports.ts';

export function findShard(context: PluginContext): Shard | undefined {
  try {
    return shardOfRun(context.options.shard, context.environment.env);
  } catch (error) {
    return refuseRun(context, messageOf(error));
  }
}

/** Whether an empty run may be no more than an empty share. Cucumber deals its first scenario to shard 1. */
export function hidesSelection(shard: Shard | undefined): boolean {
  return shard?.source === SHARD_FLAG && shard.index > 1;
}

/** Keeps this shard's scenarios, and records what `coldframe report` needs to prove the whole complete. */
export function runShard(context: PluginContext, shard: Shard, reports: RunReports): void {
  const { index, total, source } = shard;
  const features: string[] = [];
  let selected: string[] | undefined;

  context.transform('pickles:order', async (pickles) => {
    if (source === SHARD_FLAG) {
      if (context.environment.env.COLDFRAME_TIMINGS)
        tell(context, `${SHARD_FLAG} ignores COLDFRAME_TIMINGS. Use COLDFRAME_SHARD=${index}/${total} in its place.`);
      return pickles;
    }
    const items = pickles.map((entry) => ({
      entry,
      name: entry.pickle.name,
      ...Sources.of(entry.gherkinDocument).place(entry.pickle),
    }));
    selected = items.map(({ id }) => id).sort();
    const ours = balance(items, total, await timingsFor(context))[index - 1] ?? new Set();
    tell(context, `Shard ${index} of ${total} (from ${source}) runs ${ours.size} of ${items.length} scenarios.`);
    return items.filter(({ id }) => ours.has(id)).map(({ entry }) => entry);
  });
  context.transform('pickles:order', (ours) => {
    if (ours.length === 0) markIdle();
    return ours;
  });
  context.on('message', ({ source: file, testRunStarted }) => {
    if (file) features.push(digest(file.data.replaceAll('\r\n', '\n')));
    if (!testRunStarted) return;
    const manifest: Manifest = {
      version: MANIFEST_VERSION,
      index,
      total,
      features: digest(features.sort().join()),
      selected,
    };
    reports.attach(SHARD_MEDIA_TYPE, JSON.stringify(manifest));
  });
}

async function timingsFor(context: PluginContext): Promise<Timings> {
  const { cwd, env } = context.environment;
  if (!env.COLDFRAME_TIMINGS) return new Map();
  const file = resolve(cwd, env.COLDFRAME_TIMINGS);
  if (existsSync(file)) return readTimings(file).catch((error) => refuseRun(context, messageOf(error)));
  // As on a pipeline's first run.
  tell(context, `${env.COLDFRAME_TIMINGS} (COLDFRAME_TIMINGS) does not exist, so shards are balanced by count.`);
  return new Map();
}

function tell({ environment }: PluginContext, text: string): void {
  environment.stderr.write(`coldframe: ${text}\n`);
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}
