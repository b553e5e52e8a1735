import type { Description, Query, Report, Request, Result } from '../snapshot/format.ts';
import { refuseUnsupported, unsupported } from '../unsupported.ts';
import { readColumns, readReport, readRow } from '../wire/backend.ts';
import { Fields } from '../wire/fields.ts';
import { Prepared, type Statement } from '../wire/frontend.ts';
import type { Message } from '../wire/reader.ts';
import { type Status, statusAfter, statusOf } from '../wire/status.ts';

export interface Heard {
  /** Its `kind` is not yet decided. */
  readonly query: Query;
  /** By `performance.now()`. */
  began: number;
  ended: number;
}

/** What one connection did from one idle moment to the next. */
export interface Batch {
  readonly heard: Heard[];
  readonly descriptions: Description[];
}

type Sent = Message & { readonly at: number };

/** Listens to both sides of one connection, and pairs each answer with its question, however deep the pipeline. */
export class Tap {
  readonly #prepared = new Prepared<Heard>();
  readonly #unanswered: Sent[] = [];
  #batch: Batch = { heard: [], descriptions: [] };
  #status: Status;
  /** The query that the server is answering. */
  #running: Heard | undefined;
  #parameterTypes: number[] = [];
  /** An error from before the Execute that it belongs to. */
  #failure: Report | undefined;

  /** Takes what has been heard so far. */
  take(): Batch {
    const batch = this.#batch;
    this.#batch = { heard: [], descriptions: [] };
    return batch;
  }

  fromClient(message: Message): void {
    const { type, body } = message;
    if (type === 'F') throw unsupported('a call by the function-call protocol');
    if (type === 'Q' || type === 'P') refuseUnsupported(body.toString().split('\0')[type === 'Q' ? 0 : 1] ?? '');
    if ('QPBDECS'.includes(type)) this.#unanswered.push({ ...message, at: performance.now() });
  }

  /** Returns true when the session has become idle. */
  fromServer({ type, body }: Message): boolean {
    if ('GHWA'.includes(type)) throw unsupported(type === 'A' ? 'a notification for LISTEN' : 'COPY');
    const [asked] = this.#unanswered;
    if (!asked) return false;
    if (type === 'Z') return this.#ready(body.toString());
    if (this.#failure) return false;
    const query = this.#queryFor(asked);
    if (type === 'S') {
      const fields = new Fields(body);
      if (query) query.settings = { ...query.settings, [fields.text()]: fields.text() };
    } else if (type === 'N') {
      if (query) query.notices = [...(query.notices ?? []), readReport(body)];
    } else if (type === 'E') {
      if (query) query.error = readReport(body);
      else this.#failure = readReport(body);
    } else if (query) this.#addToResult(query, type, body, asked);
    else this.#acknowledge(type, body, asked);
    return false;
  }

  #queryFor({ type, body, at }: Sent): Query | undefined {
    // A deferred constraint fails, and a setting is reported, only at the Sync.
    if (type === 'S') return this.#batch.heard.at(-1)?.query;
    if (type === 'Q') this.#running ??= this.#begin({ sql: new Fields(body).text() }, at);
    const portal = type === 'E' && !this.#running ? this.#prepared.executed(body).portal : undefined;
    if (portal) {
      const { columns, description } = portal.statement;
      portal.outcome ??= this.#begin(portal.request, at, [{ columns }]);
      if (description) this.#batch.descriptions.push(description);
      this.#running = portal.outcome;
    }
    return this.#running?.query;
  }

  #begin(request: Request, began: number, results: Result[] = []): Heard {
    const heard: Heard = { query: { ...request, during: this.#status, kind: 'write', results }, began, ended: began };
    this.#batch.heard.push(heard);
    return heard;
  }

  #addToResult({ results = [], resultFormats }: Query, type: string, body: Buffer, asked: Sent): void {
    let result = results.at(-1);
    if (!result || (result.tag !== undefined && asked.type === 'Q')) {
      result = {};
      results.push(result);
    }
    if (type === 'T') result.columns = readColumns(body);
    if (type === 'D') {
      result.rows ??= [];
      result.rows.push(readRow(body, result.columns, resultFormats));
    }
    if (type === 'C' || type === 'I') result.tag ??= type === 'C' ? new Fields(body).text() : '';
    if (asked.type !== 'E' || !'CIs'.includes(type)) return;
    this.#unanswered.shift();
    this.#finish();
  }

  #acknowledge(type: string, body: Buffer, asked: Sent): void {
    if (type === 't') {
      const fields = new Fields(body);
      this.#parameterTypes = fields.list(() => fields.oid());
      return;
    }
    this.#unanswered.shift();
    if (asked.type === 'P') this.#prepared.parse(asked.body);
    if (asked.type === 'B') this.#prepared.bind(asked.body);
    if (asked.type === 'C') this.#prepared.close(asked.body);
    if (asked.type !== 'D') return;
    const { statement, portal } = this.#prepared.described(asked.body);
    const columns = type === 'T' ? readColumns(body) : undefined;
    if (portal) portal.statement.columns = columns;
    if (!statement) return;
    const { sql, declared } = statement;
    statement.columns = columns;
    statement.description = { sql, declared, parameterTypes: this.#parameterTypes, columns };
    this.#batch.descriptions.push(statement.description);
  }

  #finish(): void {
    if (!this.#running) return;
    this.#running.ended = performance.now();
    this.#status = statusAfter(this.#status, this.#running.query);
    this.#running = undefined;
  }

  #ready(letter: string): boolean {
    const skipped = this.#unanswered.splice(0, this.#unanswered.findIndex(({ type }) => 'SQ'.includes(type)) + 1);
    if (this.#failure) this.#blame(skipped, this.#failure);
    this.#failure = undefined;
    this.#finish();
    this.#status = statusOf(letter);
    return this.#status === undefined;
  }

  /** Gives the error to the query that it kept from running, or else to the statement that was being prepared. */
  #blame(skipped: readonly Sent[], error: Report): void {
    let statement: Statement | undefined;
    for (const sent of skipped) {
      if (sent.type === 'P') statement = this.#prepared.parse(sent.body);
      if (sent.type === 'B') this.#prepared.bind(sent.body);
      // A client that asks about the statement may wait for that answer, and then never gets to its Execute.
      if (sent.type === 'D' && statement && this.#prepared.described(sent.body).statement) {
        this.#batch.descriptions.push({ sql: statement.sql, declared: statement.declared, error });
        return;
      }
      const query = sent.type === 'E' ? this.#queryFor(sent) : undefined;
      if (!query) continue;
      query.error = error;
      return;
    }
  }
}
