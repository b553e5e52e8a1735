import { ColdframeError } from '../../../errors/coldframe-error.ts';

/** Throws for SQL whose effect is more than one answer to one question. */
export function refuseUnsupported(sql: string): void {
  const [, command] =
    /(?:^|;)\s*(listen(?=\s*")|listen(?=\s+\w+\s*(?:;|$))|copy(?=\s.*\b(?:stdin|stdout)\b))/is.exec(sql) ?? [];
  if (command) throw unsupported(`${command.toUpperCase()} (in "${sql.trim().slice(0, 200)}")`);
}

export function unsupported(what: string): ColdframeError {
  return new ColdframeError(`A snapshot cannot hold ${what}. Run this against a real database, with "snapshot: off".`);
}
