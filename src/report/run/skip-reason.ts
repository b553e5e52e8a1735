import type { ScenarioRun } from './model.ts';

/** Begins the line that a step logs when it needs something that is not there. */
export const SKIP_MARK = 'Skipped: ';

/** Undefined for a scenario that was not skipped, or was skipped by a step's own choice. */
export function skipReason({ status, attempts }: ScenarioRun): string | undefined {
  if (status !== 'skipped') return undefined;
  const logs = attempts.at(-1)?.steps.flatMap(({ attachments }) => attachments) ?? [];
  return logs.find(({ body, isBase64 }) => !isBase64 && body.startsWith(SKIP_MARK))?.body.slice(SKIP_MARK.length);
}
