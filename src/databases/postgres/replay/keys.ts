import { z } from 'zod';

export const snapshotKeys = {
  snapshot: z
    .enum(['off', 'record', 'replay', 'auto'])
    .default('off')
    .describe(
      '"record" writes down each scenario\'s queries, "replay" answers them with no server, "auto" records what is missing.',
    ),
  snapshot_dir: z.string().min(1).default('snapshots').describe('The folder for snapshots.'),
};

export type SnapshotOptions = z.output<z.ZodObject<typeof snapshotKeys>>;
