import type { Command } from 'commander';
import { readHeaderLines } from '../config/default-headers.ts';
import { ColdframeError } from '../errors/coldframe-error.ts';

export function repeatable(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function withHeaderFlag(command: Command): Command {
  return command.option('--header <"Name: value">', 'sent with every request and call; repeatable', repeatable);
}

/** Adds them to COLDFRAME_HEADERS, which this process and the Cucumber that it starts both read. */
export function applyHeaderFlag(headers: readonly string[] | undefined): void {
  if (!headers) return;
  if (headers.some((header) => /[\r\n]/.test(header) || !header.trim()))
    throw new ColdframeError('Each --header must be one line that reads "Name: value".');
  readHeaderLines(headers.join('\n'), '--header');
  process.env.COLDFRAME_HEADERS = [process.env.COLDFRAME_HEADERS ?? '', ...headers].join('\n');
}
