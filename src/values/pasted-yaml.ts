// Text pasted from a web page has these where YAML needs a space, and YAML takes them for letters.
export const MISPLACED_NO_BREAK_SPACE = /^[ -]*\u00A0|:\u00A0/;
export const RETYPE_SPACE = 'A no-break space (U+00A0) stands where YAML needs a plain one. Type the space again.';

/** How to mend a line that does not parse, if the cause is one that pasting brings along. */
export function explainPastedLine(line: string): string | undefined {
  if (MISPLACED_NO_BREAK_SPACE.test(line)) return RETYPE_SPACE;
  return line.startsWith('```') ? 'Remove the Markdown fence (```).' : undefined;
}
