import type * as messages from '@cucumber/messages';
import { type Attachment, type Outcome, STATUSES, type Status } from './model.ts';

export function milliseconds({ seconds, nanos }: messages.Duration): number {
  return Number(seconds) * 1000 + nanos / 1e6;
}

export function outcomeOf(result: messages.TestStepResult | undefined): Outcome {
  if (!result) return { status: 'unfinished', duration: 0 };
  const status = STATUSES.find((each) => each === result.status.toLowerCase()) ?? 'failed';
  return { status, duration: milliseconds(result.duration), message: result.message && tidy(result.message) };
}

/** Drops a class name that tells a reader nothing, and sets the closing stack frames apart. */
function tidy(message: string): string {
  const lines = message
    .replace(/^(AssertionError|ColdframeError|Error): /, '')
    .trimEnd()
    .split('\n');
  const frames = lines.splice(lines.findLastIndex((line) => !/^ {4}at .*:\d+\)?$/.test(line)) + 1);
  const isLong = lines.includes('');
  return [...lines, ...(isLong && frames.length > 0 ? ['', ...frames.map((frame) => frame.trim())] : frames)].join(
    '\n',
  );
}

export function worstOf(outcomes: readonly { readonly status: Status }[]): Status {
  return STATUSES.findLast((status) => outcomes.some((outcome) => outcome.status === status)) ?? 'passed';
}

export function attachmentOf({ mediaType, body, contentEncoding, fileName }: messages.Attachment): Attachment {
  return { mediaType, body, isBase64: contentEncoding === 'BASE64', fileName };
}
