import type { KindTable } from '../resource/resource.ts';

export const queueKinds: KindTable = {
  mqtt: () => import('./mqtt/kind.ts'),
};
