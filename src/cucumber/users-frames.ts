import { sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { framesOf } from '../errors/stack-frames.ts';
import { RELOAD_MARK } from './watched.ts';

const OUR_FOLDER = new URL('..', import.meta.url);
const RELOADED = new RegExp(`${RELOAD_MARK}\\d+`, 'g');

/** Cucumber prints the message, and then every line of the stack that it can take for a frame. */
export function withUsersFramesOnly(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const frames = framesOf(error)
    .replaceAll(RELOADED, '')
    .split('\n')
    .filter((line) => /^\s+at .*:\d+/.test(line) && !/node_modules|node:/.test(line))
    .filter((line) => !line.includes(OUR_FOLDER.href) && !line.includes(decodeURIComponent(OUR_FOLDER.pathname)));
  const here = process.cwd() + sep;
  error.stack =
    frames
      .join('\n')
      .replaceAll(pathToFileURL(here).href, '')
      .replaceAll(`(${here}`, '(')
      .replaceAll(`at ${here}`, 'at ') || undefined;
  return error;
}
