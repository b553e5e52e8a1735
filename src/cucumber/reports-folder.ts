import { join } from 'node:path';
import { parseShard, type Shard, shardFromEnvironment } from '../report/shards/shard.ts';

export const SHARD_FLAG = '--shard';

type Variables = Readonly<Record<string, string | undefined>>;

/** Cucumber shows its options to neither a profile nor a plugin, so its own flag is read from the command line. */
export function shardOfRun(inProfile: string | null | undefined, env: Variables): Shard | undefined {
  const words = process.argv.flatMap((word) => (word.startsWith(`${SHARD_FLAG}=`) ? word.split('=') : word));
  const written = words.includes(SHARD_FLAG) ? words[words.lastIndexOf(SHARD_FLAG) + 1] : inProfile;
  return written ? parseShard(written, SHARD_FLAG) : shardFromEnvironment(env);
}

/** Relative to the folder in which Cucumber runs, unless the user gave an absolute one. */
export function reportsFolder(env: Variables, shard: Shard | undefined): string {
  return join(env.COLDFRAME_REPORTS_DIR || 'reports', shard ? `shard-${shard.index}` : '');
}
