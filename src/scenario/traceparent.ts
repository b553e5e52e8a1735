import { randomBytes } from 'node:crypto';

/** A new W3C trace, marked as sampled so that the services keep it. */
export function newTraceparent(): string {
  return `00-${randomBytes(16).toString('hex')}-${randomBytes(8).toString('hex')}-01`;
}
