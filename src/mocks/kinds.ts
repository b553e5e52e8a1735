import type { KindTable } from '../resource/resource.ts';

export const mockKinds: KindTable = {
  http: () => import('./http/kind.ts'),
};
