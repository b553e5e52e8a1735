import type { Payload } from '../values/payload.ts';
import type { Value, ValueObject } from '../values/value.ts';

/** Names are lower case. A repeated header is joined with ", ", and Set-Cookie with "\n". */
export type HeaderMap = Readonly<Record<string, string>>;

/** `from` and `to` are actors or resources, by name. A mock cannot always tell its caller, and then says "service". */
interface Crossing {
  readonly from: string;
  readonly to: string;
}

interface Reply extends Crossing {
  /** The `seq` of the request. */
  readonly request: number;
}

interface EventsByKind {
  /** `index` is its position in the Gherkin scenario, from 0. */
  step: { text: string; index?: number };
  'http-request': Crossing & { method: string; url: string; headers: HeaderMap; body: Payload };
  /** `stubbedBy` is the `seq` of the step that set the stub which answered. */
  'http-response': Reply & { status: number; headers: HeaderMap; body: Payload; stubbedBy?: number };
  /** Opens a call. `message` is set when the caller sends exactly one; a stream follows as grpc-message events. */
  'grpc-request': Crossing & { method: string; address: string; secure: boolean; metadata: HeaderMap; message?: Value };
  'grpc-message': Reply & { direction: 'request' | 'response'; message: Value };
  'grpc-response': Reply & { status: string; details: string; metadata: HeaderMap; message?: Value };
  /** A call that ended without an answer: refused, dropped, timed out. */
  'call-failed': Reply & { reason: string };
  /** `actor` is set on the tester's own messages. `decoded` is set where a schema was needed to read the payload. */
  message: {
    queue: string;
    topic: string;
    actor?: string;
    key?: string;
    headers: HeaderMap;
    payload: Payload;
    decoded?: Value;
  };
  email: Crossing & { recipients: readonly string[]; email: ValueObject };
  /** A statement that the tester ran. */
  query: { database: string; text: string };
  /** An insert has no `before`, a delete no `after`. `isSetUp` marks the tester's own rows and fixtures. */
  row: { database: string; table: string; before?: ValueObject; after?: ValueObject; isSetUp?: boolean };
  log: { source: string; stream: 'stdout' | 'stderr'; text: string };
  /** Anything else worth a line in the timeline: a restart, a fault, a user's own resource. */
  note: { source: string; text: string };
}

export type EventKind = keyof EventsByKind;
export type EventData<K extends EventKind = EventKind> = { [P in K]: Readonly<{ kind: P } & EventsByKind[P]> }[K];

/** `seq` rises through a lane's life; `at` is milliseconds since the scenario began. */
export type JournalEvent<K extends EventKind = EventKind> = EventData<K> & {
  readonly seq: number;
  readonly at: number;
};
