import type { KindTable } from '../resource/resource.ts';

export const databaseKinds: KindTable = {
  postgres: () => import('./postgres/replay/kind.ts'),
};
