/** Wrong usage, configuration or environment. The message says what, where, and how to mend it. */
export class ColdframeError extends Error {
  override readonly name: string = 'ColdframeError';
}

export function messageOf(error: unknown): string {
  // Node reports a refused connection to a name with several addresses this way, with no message of its own.
  if (error instanceof AggregateError && !error.message) return error.errors.map(messageOf).join('; ');
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or driver error, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

export function indent(text: string, spaces = 2): string {
  return text.replace(/^(?=.)/gm, ' '.repeat(spaces));
}
