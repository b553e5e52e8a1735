/** The lines of an error's stack that follow its message, which may itself hold lines that look like frames. */
export function framesOf({ stack = '', message }: Error): string {
  const heading = stack.indexOf(`: ${message}\n`);
  if (heading >= 0) return stack.slice(heading + message.length + 2);
  if (stack.endsWith(`: ${message}`)) return '';
  // The stack lacks a message that is empty, or was changed.
  const frames = stack.split('\n').filter((line) => /^\s+at /.test(line));
  return frames.map((frame) => `\n${frame}`).join('');
}
