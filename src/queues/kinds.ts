import type { KindTable } from '../resource/resource.ts';

export const queueKinds: KindTable = {
  amqp: () => import('./amqp/kind.ts'),
  kafka: () => import('./kafka/kind.ts'),
  mqtt: () => import('./mqtt/kind.ts'),
  nats: () => import('./nats/kind.ts'),
  nsq: () => import('./nsq/kind.ts'),
};
