import { isAbsolute, relative } from 'node:path';

/** A path as a message shows it: relative to the working folder when it lies inside. */
export function displayPath(path: string): string {
  const short = relative(process.cwd(), path);
  return short.startsWith('..') || isAbsolute(short) ? path : short || '.';
}
