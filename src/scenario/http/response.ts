import { AssertionError } from 'chai';
import { redirectTarget } from '../../clients/http/redirect.ts';
import type { WireRequest, WireResponse } from '../../clients/http/transport.ts';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import { suggest } from '../../errors/nearest.ts';
import { bodyValue, textIfExpected } from '../../http/body-value.ts';
import type { HeaderMap } from '../../journal/events.ts';
import { assertMatch, compilePattern, type Mode, type Scope, textPattern } from '../../match/index.ts';
import { type Payload, payloadText } from '../../values/payload.ts';
import type { Value } from '../../values/value.ts';
import { checkOptions } from '../check-options.ts';
import { Response } from '../response.ts';
import { checkElement, type ElementClaim } from './html.ts';

export class HttpResponse extends Response {
  readonly title: string;
  readonly status: number;
  readonly headers: HeaderMap;
  /** Where it came from: after redirects, the last URL. */
  readonly url: string;
  /** The full URL to which it redirects, if it does. */
  readonly redirectUrl: string | undefined;
  readonly #payload: Payload;
  #parsed: { value: Value | undefined } | undefined;

  /** @internal */
  constructor({ method, url }: WireRequest, response: WireResponse, variables: Scope) {
    super(variables);
    this.title = `The response to ${method} ${url.pathname}${url.search}`;
    this.status = response.status;
    this.headers = response.headers;
    this.url = `${url.origin}${url.pathname}${url.search}`;
    this.redirectUrl = redirectTarget(new URL(this.url), response)?.href;
    this.#payload = response.body;
  }

  get body(): Value | undefined {
    this.#parsed ??= { value: bodyValue(this.#payload) };
    return this.#parsed.value;
  }

  /** Decompressed, and otherwise as they came. */
  get bytes(): Uint8Array {
    return this.#payload.bytes;
  }

  /** Bytes that are not text in the declared character set become U+FFFD. */
  get text(): string {
    return payloadText(this.#payload) ?? Buffer.from(this.bytes).toString();
  }

  override expect(mode: Mode, expected: unknown, options: { readonly at?: string } = {}): this {
    checkOptions(options, ['at']);
    const pattern = compilePattern(expected, this.variables);
    const text = options.at === undefined ? textIfExpected(this.#payload, pattern) : undefined;
    if (text === undefined) return super.expect(mode, pattern, options);
    assertMatch(text, mode, pattern, this.variables, `${this.title} (${this.status})`);
    return this;
  }

  /** Any status from 200 to 299. */
  expectSuccess(): this {
    if (this.status >= 200 && this.status < 300) return this;
    throw new AssertionError(`${this.title} has the status ${this.status}, which is no success.${this.evidence()}`);
  }

  expectBytes(expected: Uint8Array): this {
    const { bytes } = this;
    if (Buffer.compare(bytes, expected) === 0) return this;
    const differing = bytes.findIndex((byte, index) => byte !== expected[index]);
    throw new AssertionError(
      `${this.title} (${this.status}) has ${bytes.length} bytes, which differ from the ${expected.length} expected at offset ${differing < 0 ? bytes.length : differing}.`,
    );
  }

  /** It sets this cookie. The value may hold placeholders. */
  expectCookie(name: string, value = '{{any}}'): this {
    const lines = this.headers['set-cookie']?.split('\n') ?? [];
    const cookies = new Map(
      lines
        .map((line) => line.match(/^([^=;]*)=([^;]*)/) ?? [])
        .map(([, key = '', text = '']) => [key.trim(), text.trim()]),
    );
    if (!cookies.has(name) && value !== '{{absent}}') {
      throw new AssertionError(`${this.title} sets no cookie "${name}". ${suggest(name, cookies.keys())}`);
    }
    assertMatch(
      cookies.get(name),
      'matches',
      textPattern(value, this.variables),
      this.variables,
      `${this.title}: its cookie "${name}"`,
    );
    return this;
  }

  /** The HTML has an element that fits the CSS selector, and has the text and attributes if any are given. */
  expectElement(selector: string, claim: ElementClaim = {}): Promise<void> {
    return checkElement(this, this.variables, selector, claim, true);
  }

  expectNoElement(selector: string, claim: ElementClaim = {}): Promise<void> {
    return checkElement(this, this.variables, selector, claim, false);
  }

  protected override readStatus(written: number | string): number {
    if (/^[1-9]\d\d$/.test(String(written))) return Number(written);
    throw new ColdframeError(`"${written}" is no HTTP status. ${this.title} has the status ${this.status}.`);
  }
}
