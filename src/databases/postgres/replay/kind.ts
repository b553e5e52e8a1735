import { defineResource } from '../../../resource/resource.ts';
import type { Database } from '../../database.ts';
import postgres from '../postgres.ts';
import { snapshotKeys } from './keys.ts';
import { SnapshotDatabase } from './snapshot-database.ts';

/** `type: postgres`: the real database, behind a recorder or replayer when `snapshot` is set. */
export default defineResource({
  keys: { ...postgres.keys, ...snapshotKeys },
  create(options, context): Database {
    const createLive = (): Database => postgres.create(options, context);
    return options.snapshot === 'off' ? createLive() : new SnapshotDatabase(options, context, createLive);
  },
});
