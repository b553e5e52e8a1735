import { setTimeout as pause } from 'node:timers/promises';

/** Kafka refuses much for a moment after a change. The last attempt's error is thrown. */
export async function retry<T>(attempts: number, work: () => Promise<T>): Promise<T> {
  for (let left = attempts; ; await pause(20)) {
    try {
      return await work();
    } catch (error) {
      if (--left <= 0) throw error;
    }
  }
}
