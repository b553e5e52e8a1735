import { whoIs } from '../mode.ts';
import type { Description, Query, Report, Request, Result } from '../snapshot/format.ts';
import { unsupported } from '../unsupported.ts';
import { ownReport, writeColumns, writeReport, writeRow, writeSettings } from '../wire/backend.ts';
import { Fields, int16, int32, message, text } from '../wire/fields.ts';
import { type Portal, Prepared, type Statement } from '../wire/frontend.ts';
import type { Client } from '../wire/gateway.ts';
import type { Peer } from '../wire/peer.ts';
import type { Message } from '../wire/reader.ts';
import { type Status, statusAfter, statusLetter } from '../wire/status.ts';

/** Both give an `error` for what the recording lacks. */
export interface Oracle {
  answer(request: Request, peer: Peer): Promise<Query>;
  describe(statement: Statement): Description;
  /** Fails the scenario. */
  refuse(problem: Error): Report;
}

interface Outcome {
  readonly query: Query;
  rowsSent: number;
}

/** Plays the server's part on one connection. Only whole queries are looked up, so any framing of them will do. */
export class Session {
  readonly #peer: Peer;
  readonly #by: Request['by'];
  readonly #oracle: Oracle;
  readonly #prepared = new Prepared<Outcome>();
  #status: Status;
  /** After an error, the server ignores everything up to the next Sync. */
  #isSkipping = false;

  constructor({ peer, settings }: Client, oracle: Oracle) {
    this.#peer = peer;
    this.#by = whoIs(settings);
    this.#oracle = oracle;
  }

  async run(): Promise<void> {
    for (let next = await this.#peer.read(); next && next.type !== 'X'; next = await this.#peer.read()) {
      if (next.type === 'S') this.#ready();
      else if (!this.#isSkipping) await this.#handle(next);
    }
  }

  async #handle({ type, body }: Message): Promise<void> {
    switch (type) {
      case 'Q':
        return this.#simpleQuery(new Fields(body).text());
      case 'P':
        this.#prepared.parse(body);
        return this.#peer.send(message('1'));
      case 'B':
        return this.#prepared.bind(body) ? this.#peer.send(message('2')) : this.#failForName();
      case 'D':
        return this.#describe(body);
      case 'E':
        return this.#execute(body);
      case 'C':
        this.#prepared.close(body);
        return this.#peer.send(message('3'));
      case 'F':
        this.#fail(this.#oracle.refuse(unsupported('a call by the function-call protocol')));
        return this.#ready();
    }
  }

  async #simpleQuery(sql: string): Promise<void> {
    const query = await this.#ask({ sql });
    for (const result of query.results ?? []) {
      if (result.columns) this.#peer.send(writeColumns(result.columns));
      this.#sendRows(query, result, result.rows);
      this.#sendTag(result);
    }
    this.#conclude(query);
    this.#ready();
  }

  async #describe(body: Buffer): Promise<void> {
    const { statement, portal } = this.#prepared.described(body);
    if (portal) {
      const { query } = await this.#outcomeOf(portal);
      return this.#peer.send(writeColumns(query.results?.[0]?.columns, query.resultFormats));
    }
    if (!statement) return this.#failForName();
    statement.description = this.#oracle.describe(statement);
    const { parameterTypes = [], columns, error } = statement.description;
    if (error) return this.#fail(error);
    this.#peer.send(message('t', [int16(parameterTypes.length), ...parameterTypes.map(int32)]));
    this.#peer.send(writeColumns(columns));
  }

  async #execute(body: Buffer): Promise<void> {
    const { portal, most } = this.#prepared.executed(body);
    if (!portal) return this.#failForName();
    const outcome = await this.#outcomeOf(portal);
    const { query } = outcome;
    const [result = {}] = query.results ?? [];
    const rows = result.rows?.slice(outcome.rowsSent, outcome.rowsSent + most) ?? [];
    outcome.rowsSent += rows.length;
    this.#sendRows(query, result, rows);
    if (rows.length === most) return this.#peer.send(message('s'));
    if (result.tag === undefined && !query.error) {
      return this.#fail(
        this.#oracle.refuse(new Error(`More rows were fetched than the snapshot has of: ${query.sql}`)),
      );
    }
    this.#sendTag(result);
    this.#conclude(query);
  }

  async #outcomeOf(portal: Portal<Outcome>): Promise<Outcome> {
    portal.outcome ??= { query: await this.#ask(portal.request), rowsSent: 0 };
    return portal.outcome;
  }

  async #ask(request: Request): Promise<Query> {
    const query = await this.#oracle.answer({ ...request, by: this.#by, during: this.#status }, this.#peer);
    for (const notice of query.notices ?? []) this.#peer.send(writeReport('N', notice));
    return query;
  }

  #sendRows({ resultFormats }: Query, { columns }: Result, rows: Result['rows'] = []): void {
    for (const row of rows) this.#peer.send(writeRow(row, columns, resultFormats));
  }

  #sendTag({ tag }: Result): void {
    if (tag !== undefined) this.#peer.send(tag ? message('C', [text(tag)]) : message('I'));
  }

  #conclude(query: Query): void {
    this.#status = statusAfter(this.#status, query);
    if (query.error) this.#fail(query.error);
    if (query.settings) this.#peer.send(writeSettings(query.settings));
  }

  #failForName(): void {
    this.#fail(ownReport('ERROR', '26000', 'that prepared statement or portal does not exist'));
  }

  #fail(error: Report): void {
    this.#peer.send(writeReport('E', error));
    this.#status &&= 'failed transaction';
    this.#isSkipping = true;
    if (error.level === 'FATAL') this.#peer.close();
  }

  #ready(): void {
    this.#isSkipping = false;
    this.#peer.send(message('Z', [Buffer.from(statusLetter(this.#status))]));
  }
}
