import type * as messages from '@cucumber/messages';
import { type Attachment, type Outcome, STATUSES, type Status } from './model.ts';

export function milliseconds({ seconds, nanos }: messages.Duration): number {
  return Number(seconds) * 1000 + nanos / 1e6;
}

export function outcomeOf(result: messages.TestStepResult | undefined): Outcome {
  if (!result) return { status: 'unfinished', duration: 0 };
  const status = STATUSES.find((each) => each === result.status.toLowerCase()) ?? 'failed';
  // The name of our own error classes tells a reader nothing.
  const message = result.message?.replace(/^(AssertionError|ColdframeError|Error): /, '').trimEnd();
  return { status, duration: milliseconds(result.duration), message };
}

export function worstOf(outcomes: readonly { readonly status: Status }[]): Status {
  return STATUSES.findLast((status) => outcomes.some((outcome) => outcome.status === status)) ?? 'passed';
}

export function attachmentOf({ mediaType, body, contentEncoding, fileName }: messages.Attachment): Attachment {
  return { mediaType, body, isBase64: contentEncoding === 'BASE64', fileName };
}
