import type { KindTable } from '../resource/resource.ts';

export const databaseKinds: KindTable = {
  postgres: () => import('./postgres/replay/kind.ts'),
  mysql: () => import('./mysql/mysql.ts'),
  sqlite: () => import('./sqlite/sqlite.ts'),
  mongodb: () => import('./mongodb/mongodb.ts'),
  redis: () => import('./redis/redis.ts'),
};
