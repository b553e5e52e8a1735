import type { ZodType } from 'zod';
import { ColdframeError } from '../errors/coldframe-error.ts';

/** Reads JSON that has a `version`. `what` begins a sentence. */
export function readStored<T>(text: string, schema: ZodType<T>, version: number, what: string): T {
  let data: { version?: unknown } | null;
  try {
    data = JSON.parse(text);
  } catch {
    throw new ColdframeError(`${what} is not JSON.`);
  }
  if (typeof data?.version === 'number' && data.version > version) {
    throw new ColdframeError(
      `${what} has version ${data.version}, and this Coldframe reads up to version ${version}. Upgrade coldframe.`,
    );
  }
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw new ColdframeError(`${what} is damaged at "${issue?.path.join('.')}": ${issue?.message}.`);
}
