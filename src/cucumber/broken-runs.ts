import type { Exception, TestRunFinished } from '@cucumber/messages';
import { indent } from '../errors/coldframe-error.ts';
import { failRun, type PluginContext } from './fail-run.ts';

const FOREIGN_FRAME = /^\s+at .*(node_modules|\bnode:)/;

/** When a worker dies, Cucumber 13 says why in its last message alone. The scenarios so far may all have passed. */
export function tellBreakOff(context: PluginContext, { exception }: TestRunFinished): void {
  if (exception) failRun(context, describeBreakOff(exception));
}

function describeBreakOff({ stackTrace, message, type }: Exception): string {
  const lines = (stackTrace ?? message ?? type).split('\n').filter((line) => !FOREIGN_FRAME.test(line));
  return `The run broke off:\n${indent(lines.join('\n'))}`;
}
