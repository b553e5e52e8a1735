import { setTimeout as pause } from 'node:timers/promises';
import type { Variables } from '../../config/config.ts';
import { listBelongings, removeBelongings } from './belongings.ts';
import type { EngineEndpoint } from './engine/discovery.ts';
import { connectEngine } from './engine/engine.ts';

/** The engine finishes a creation that it has begun, even when whoever asked for it is dead. */
const TIME_FOR_LATECOMERS = 1000;

export interface SweepOrder {
  readonly endpoint: EngineEndpoint;
  readonly laneId: string;
}

/** The janitor's task: removes all that a lane has on an engine. */
export default async function sweepLane({ endpoint, laneId }: SweepOrder): Promise<void> {
  const engine = await connectEngine(endpoint, process.env as Variables);
  const sweep = async (): Promise<void> => removeBelongings(engine, await listBelongings(engine, laneId));
  try {
    // Whatever fails here is tried again, and told of then.
    await sweep().catch(() => {});
    await pause(TIME_FOR_LATECOMERS);
    await sweep();
  } finally {
    engine.close();
  }
}
