import type { OpenApiOptions } from '../config/openapi-keys.ts';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { nearest } from '../errors/nearest.ts';
import { type Routed, Router } from '../http/path-template.ts';
import { type CheckedRequest, type CheckedResponse, requestViolations, responseViolations } from './messages.ts';
import { type Operation, operationsIn, versionOf } from './operations.ts';
import { Schemas } from './schema/schemas.ts';
import { SpecFile } from './spec-file.ts';
import { SpecNode } from './spec-node.ts';
import { breach, type Violation } from './violation.ts';

export interface StubRoute {
  readonly method: string;
  /** Its path, with some word in the place of each placeholder. */
  readonly sample: string;
  readonly title: string;
  /** Whether it would answer at that path. */
  reaches(path: string): boolean;
}

/** The OpenAPI document of a mock or a service. Each check returns the error to fail with, if there is one. */
export class Contract {
  readonly operations: readonly Operation[];
  /** Set by a scenario that breaks it on purpose. */
  isIgnored = false;
  readonly #name: string;
  readonly #root: SpecNode;
  readonly #router: Router<Operation>;
  readonly #schemas: Schemas;

  constructor(name: string, { file, base_path, unchecked = [] }: OpenApiOptions) {
    this.#name = name;
    this.#root = SpecNode.rootOf(new SpecFile(file));
    this.#schemas = new Schemas(versionOf(this.#root), unchecked);
    this.operations = operationsIn(this.#root, base_path);
    this.#router = new Router(this.operations);
  }

  checkRequest(request: CheckedRequest): Error | undefined {
    const { method, target } = request;
    const found = this.#find(method, target);
    return this.#verdict(`The request ${method} ${pathOf(target)} to "${this.#name}"`, found?.operation, () =>
      found ? requestViolations(this.#schemas, this.#root, found, request) : this.#undocumented(method, target),
    );
  }

  /** `prefix` is the path of a service's own URL, which the document need not know of. */
  checkResponse(method: string, target: string, response: CheckedResponse, prefix = ''): Error | undefined {
    const found =
      this.#find(method, target) ??
      (target.startsWith(prefix) ? this.#find(method, target.slice(prefix.length)) : undefined);
    // With these, the service agrees with its contract that there is no such operation.
    if (!found && (response.status === 404 || response.status === 405)) return undefined;
    const subject = `The answer ${response.status} of "${this.#name}" to ${method} ${pathOf(target)}`;
    return this.#verdict(subject, found?.operation, () =>
      found ? responseViolations(this.#schemas, found.operation, method, response) : this.#undocumented(method, target),
    );
  }

  /** A stub that could answer several operations passes here if it suits one. Each answer is checked again. */
  checkStub(route: StubRoute, response: CheckedResponse | undefined): Error | undefined {
    return this.#checkRoute('The stub for', route, response);
  }

  /** No call may come to a route that is not documented, so a claim that none did says nothing. */
  checkClaim(route: StubRoute): Error | undefined {
    return this.#checkRoute('The claim about', route, undefined);
  }

  #checkRoute(what: string, route: StubRoute, response: CheckedResponse | undefined): Error | undefined {
    const { method, sample, title } = route;
    const found = this.#find(method, sample)?.operation;
    const reached = this.operations.filter(
      (one) => one.method === method && one.templates.some((template) => route.reaches(template)),
    );
    const candidates = [...(found ? [found] : []), ...reached];
    return this.#verdict(`${what} ${title} on "${this.#name}"`, candidates[0], () => {
      const verdicts = candidates.map((one) =>
        response ? responseViolations(this.#schemas, one, method, response, true) : [],
      );
      return verdicts.find(({ length }) => length === 0) ?? verdicts[0] ?? this.#undocumented(method, sample);
    });
  }

  #find(method: string, target: string): Routed<Operation> | undefined {
    const path = pathOf(target);
    return this.#router.find(method, path) ?? (method === 'HEAD' ? this.#router.find('GET', path) : undefined);
  }

  #undocumented(method: string, target: string): Violation[] {
    const known = this.operations.flatMap((one) => one.templates.map((template) => `${one.method} ${template}`));
    const best = nearest(`${method} ${pathOf(target)}`, known);
    return [{ problem: `no such operation is documented; the nearest is ${best}`, rule: this.#root.get('paths') }];
  }

  #verdict(subject: string, operation: Operation | undefined, check: () => Violation[]): Error | undefined {
    if (this.isIgnored) return undefined;
    const contract = `the contract${operation ? ` of ${operation.title}` : ''}`;
    try {
      const violations = check();
      return violations.length > 0 ? breach(`${subject} breaks ${contract}:`, violations, this.#name) : undefined;
    } catch (error) {
      const reason =
        error instanceof RangeError ? 'A schema includes itself, or the value is nested too deeply.' : undefined;
      if (!reason && !(error instanceof ColdframeError)) throw error;
      return new ColdframeError(
        `${subject} cannot be checked against ${contract}. ${reason ?? (error as Error).message}`,
      );
    }
  }
}

function pathOf(target: string): string {
  return target.replace(/\?.*/s, '');
}
