import type { Column, Description, Request } from '../snapshot/format.ts';
import { isBinary, toCell } from './cells.ts';
import { Fields } from './fields.ts';

export interface Statement {
  readonly sql: string;
  /** The parameter types that the client gave. */
  readonly declared: number[];
  description?: Description;
  /** As last described, since a client that has seen them need not ask again. */
  columns?: Column[];
}

export interface Portal<Outcome> {
  readonly statement: Statement;
  readonly request: Request;
  /** Once it has begun to run. */
  outcome?: Outcome;
}

/** A session's statements and portals. Their names stay here, and never reach a snapshot. */
export class Prepared<Outcome> {
  readonly #statements = new Map<string, Statement>();
  readonly #portals = new Map<string, Portal<Outcome>>();

  parse(body: Buffer): Statement {
    const fields = new Fields(body);
    const name = fields.text();
    const statement = { sql: fields.text(), declared: fields.list(() => fields.oid()) };
    this.#statements.set(name, statement);
    return statement;
  }

  /** Undefined when there is no such statement. */
  bind(body: Buffer): Portal<Outcome> | undefined {
    const fields = new Fields(body);
    const name = fields.text();
    const statement = this.#statements.get(fields.text());
    this.#portals.delete(name);
    if (!statement) return undefined;
    const types = statement.description?.parameterTypes ?? statement.declared;
    const formats = fields.list(() => fields.int16());
    const values = fields.list(() => fields.value());
    const resultFormats = fields.list(() => fields.int16());
    const request: Request = { sql: statement.sql };
    if (values.length > 0) request.parameters = values.map((v, i) => toCell(v, types[i] ?? 0, isBinary(formats, i)));
    if (formats.includes(1)) request.parameterFormats = formats;
    if (resultFormats.includes(1)) request.resultFormats = resultFormats;
    const portal = { statement, request };
    this.#portals.set(name, portal);
    return portal;
  }

  /** What a Describe message names. */
  described(body: Buffer): { statement?: Statement; portal?: Portal<Outcome> } {
    const fields = new Fields(body);
    return fields.letter() === 'S'
      ? { statement: this.#statements.get(fields.text()) }
      : { portal: this.#portals.get(fields.text()) };
  }

  /** What an Execute message names, and how many rows it wants. */
  executed(body: Buffer): { portal: Portal<Outcome> | undefined; most: number } {
    const fields = new Fields(body);
    return { portal: this.#portals.get(fields.text()), most: Math.max(0, fields.int32()) || Infinity };
  }

  close(body: Buffer): void {
    const fields = new Fields(body);
    (fields.letter() === 'S' ? this.#statements : this.#portals).delete(fields.text());
  }
}
