import type { HeaderMap } from '../../journal/events.ts';
import { type Comparison, compare, nearestMatch, objectPattern, type Pattern } from '../../match/index.ts';
import type { ProtoMethod } from '../../proto/index.ts';
import { isValueArray, type Value } from '../../values/value.ts';

/** Which calls to a method a stub or a claim is about. */
export class RequestFilter {
  /** For the `subject` of a call. Undefined when any call will do. */
  readonly pattern: Pattern | undefined;
  readonly #request: Pattern | undefined;
  readonly #wantsOneOfStream: boolean;
  readonly #hasMetadata: boolean;

  constructor(method: ProtoMethod, request: Pattern | undefined, metadata: Pattern | undefined) {
    this.#wantsOneOfStream = method.streamsRequests && request?.kind === 'object';
    const spelling = method.streamsRequests && !this.#wantsOneOfStream ? method.request.stream() : method.request;
    this.#request = request && spelling.adaptPattern(request);
    this.#hasMetadata = metadata !== undefined;
    this.pattern = metadata
      ? objectPattern([['metadata', metadata], ...(this.#request ? [['request', this.#request] as const] : [])])
      : this.#request;
  }

  get readsMessages(): boolean {
    return this.#request !== undefined;
  }

  get wantsWholeStream(): boolean {
    return this.#request?.kind === 'array';
  }

  /** `request` is an array for a stream. */
  subject(request: Value, metadata: HeaderMap): Value {
    const nearest =
      this.#wantsOneOfStream && this.#request && isValueArray(request)
        ? request[nearestMatch(request, this.#request, 'matches')?.index ?? 0]
        : undefined;
    return this.#hasMetadata ? { metadata, request: nearest ?? request } : (nearest ?? request);
  }

  compare(request: Value, metadata: HeaderMap): Comparison {
    if (!this.pattern) return { ok: true, differences: [], captures: {} };
    return compare(this.subject(request, metadata), this.pattern, 'matches');
  }
}
