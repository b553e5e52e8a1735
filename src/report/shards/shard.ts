import { ColdframeError } from '../../errors/coldframe-error.ts';

/** `index` counts from 1. */
export interface Shard {
  readonly index: number;
  readonly total: number;
  /** The flag or variable that asked for it. */
  readonly source: string;
}

type Variables = Readonly<Record<string, string | undefined>>;

/** The share of this job, from our own variable or a scheduler's. */
export function shardFromEnvironment(env: Variables): Shard | undefined {
  const { COLDFRAME_SHARD: own, COLDFRAME_SHARD_TOTAL: total, JOB_COMPLETION_INDEX: job } = env;
  if (own === 'off') return undefined;
  if (own) return parseShard(own, 'COLDFRAME_SHARD');
  if (job && !total) {
    throw new ColdframeError(
      'JOB_COMPLETION_INDEX is set, but Kubernetes does not tell how many pods there are. ' +
        'Set COLDFRAME_SHARD_TOTAL to the Job\'s "completions", or COLDFRAME_SHARD=off to run everything.',
    );
  }
  if (job) return checked(whole(job) + 1, whole(total), 'JOB_COMPLETION_INDEX', `${job} (from 0) of ${total}`);
  if (!env.CI_NODE_INDEX) return undefined;
  const written = `${env.CI_NODE_INDEX} of CI_NODE_TOTAL ${env.CI_NODE_TOTAL ?? '(not set)'}`;
  return checked(whole(env.CI_NODE_INDEX), whole(env.CI_NODE_TOTAL), 'CI_NODE_INDEX', written);
}

export function parseShard(written: string, source: string): Shard {
  const [, index, total] = written.match(/^(\d+)\/(\d+)$/) ?? [];
  return checked(whole(index), whole(total), source, written);
}

function checked(index: number, total: number, source: string, written: string): Shard {
  if (index >= 1 && index <= total && total <= 10_000) return { index, total, source };
  throw new ColdframeError(
    `${source} is ${written}, which is no shard. A shard is one of 1/4 to 4/4, say; COLDFRAME_SHARD=off runs everything.`,
  );
}

function whole(text: string | undefined): number {
  return /^\d+$/.test(text ?? '') ? Number(text) : Number.NaN;
}
