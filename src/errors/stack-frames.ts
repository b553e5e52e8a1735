/** The lines of an error's stack that follow its message, which may itself hold lines that look like frames. */
export function framesOf({ stack = '', message }: Error): string {
  const heading = stack.indexOf(`: ${message}\n`);
  if (heading >= 0) return stack.slice(heading + message.length + 2);
  // A stack may lack the message, when that is empty or was changed, and may have no frames.
  return stack.endsWith(`: ${message}`)
    ? ''
    : `\n${stack
        .split('\n')
        .filter((line) => /^\s+at /.test(line))
        .join('\n')}`.trimEnd();
}
