import { createHash } from 'node:crypto';

/** Numbers from 0 up to 1, the same for the same seed on every machine and in every release. */
export function seededRandom(seed: string): () => number {
  let drawn = 0;
  return () => createHash('sha256').update(`${seed}:${drawn++}`).digest().readUIntBE(0, 6) / 2 ** 48;
}
