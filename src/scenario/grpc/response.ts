import { AssertionError } from 'chai';
import type { Outcome } from '../../clients/grpc/invoke.ts';
import { DETAILS_TRAILER, type GrpcStatus, readStatus } from '../../grpc/status.ts';
import type { HeaderMap } from '../../journal/events.ts';
import {
  assertMatch,
  compilePattern,
  type Mode,
  type Pattern,
  type Scope,
  showValue,
  textPattern,
} from '../../match/index.ts';
import type { MessageType, ProtoMethod, ProtoSchema, Spelling } from '../../proto/index.ts';
import { isValueArray, memberOf, type Value } from '../../values/value.ts';
import { Response } from '../response.ts';

/** How a gRPC call ended. The body of a stream is an array. */
export class GrpcResponse extends Response {
  readonly title: string;
  readonly status: GrpcStatus;
  readonly statusMessage: string;
  /** Initial metadata and trailers together. The value of a name that ends in -bin is base64. */
  readonly headers: HeaderMap;
  /** Undefined for a failed call, unless it is a stream: then, what came before the failure. */
  readonly body: Value | undefined;
  readonly #spelling: Spelling;
  readonly #statusType: MessageType;
  #isStatusExpected = false;

  /** @internal */
  constructor(method: ProtoMethod, schema: ProtoSchema, outcome: Outcome, variables: Scope) {
    super(variables);
    this.title = `The response to ${method.name}`;
    this.status = outcome.status;
    this.statusMessage = outcome.message;
    this.headers = outcome.metadata;
    this.body = method.streamsResponses ? outcome.messages : outcome.status === 'OK' ? outcome.messages[0] : undefined;
    this.#spelling = method.streamsResponses ? method.response.stream() : method.response;
    this.#statusType = schema.message('google.rpc.Status');
  }

  /** The messages of Google's richer error model, each with its "@type". */
  get statusDetails(): readonly Value[] {
    const status = this.#statusType.decode(Buffer.from(this.headers[DETAILS_TRAILER] ?? '', 'base64'));
    const details = memberOf(status, 'details');
    return isValueArray(details) ? details : [];
  }

  override expectStatus(expected: number | string): this {
    super.expectStatus(expected);
    this.#isStatusExpected = true;
    return this;
  }

  /** Text may hold placeholders. */
  expectStatusMessage(expected: string | Pattern): this {
    const pattern = typeof expected === 'string' ? textPattern(expected, this.variables) : expected;
    assertMatch(
      this.statusMessage,
      'matches',
      pattern,
      this.variables,
      `${this.title} (${this.status}): its status message`,
    );
    return this;
  }

  expectStatusDetails(mode: Mode, expected: unknown): this {
    const pattern = this.#statusType.adaptPattern(compilePattern(expected, this.variables), mode, '$.details');
    assertMatch(
      this.statusDetails,
      mode,
      pattern,
      this.variables,
      `${this.title} (${this.status}): its list of status details`,
    );
    return this;
  }

  protected override readStatus(written: number | string): GrpcStatus {
    return readStatus(written);
  }

  protected override adaptPattern(pattern: Pattern, at: string, mode: Mode): Pattern {
    return this.#spelling.adaptPattern(pattern, mode, at);
  }

  /** Every look into the body passes through here. */
  protected override adaptPath(path: string): string {
    const adapted = this.#spelling.adaptPath(path);
    if (this.status === 'OK' || (this.#isStatusExpected && this.body !== undefined)) return adapted;
    const hint = this.body === undefined ? '' : '\nTo compare the messages that came before, expect the status first.';
    throw new AssertionError(`${this.title} has the status ${this.status}, not OK.${this.evidence()}${hint}`);
  }

  protected override evidence(): string {
    const message = this.status === 'OK' ? '' : `\nIts status message: ${showValue(this.statusMessage)}`;
    return message + this.#detailsInWords() + super.evidence();
  }

  #detailsInWords(): string {
    try {
      return this.statusDetails.map((detail) => `\nA status detail: ${showValue(detail)}`).join('');
    } catch {
      return '\nIts status details cannot be decoded.';
    }
  }
}
