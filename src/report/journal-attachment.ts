import type { JournalEvent } from '../journal/events.ts';
import { stringifyJson } from '../values/json.ts';
import { type Payload, payloadText } from '../values/payload.ts';

export const JOURNAL_MEDIA_TYPE = 'application/vnd.coldframe.journal+json';
const FORMAT_VERSION = 1;

/** How a scenario's journal leaves its worker. */
export function serializeJournal(events: readonly JournalEvent[]): string {
  return stringifyJson({
    version: FORMAT_VERSION,
    events: events.map((event) => ({
      ...event,
      ...('body' in event && { body: storedPayload(event.body) }),
      ...('payload' in event && { payload: storedPayload(event.payload) }),
    })),
  });
}

function storedPayload(payload: Payload): { mediaType?: string; text?: string; base64?: string } {
  const text = payloadText(payload);
  const { mediaType, bytes } = payload;
  return text === undefined ? { mediaType, base64: Buffer.from(bytes).toString('base64') } : { mediaType, text };
}
