import type { KindTable } from '../resource/resource.ts';

export const mockKinds: KindTable = {
  grpc: () => import('./grpc/kind.ts'),
  http: () => import('./http/kind.ts'),
  smtp: () => import('./smtp/kind.ts'),
};
