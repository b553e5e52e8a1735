import { suggest } from '../errors/nearest.ts';
import { type Routed, statusKey } from '../http/path-template.ts';
import type { HeaderMap } from '../journal/events.ts';
import { parseForm } from '../values/form.ts';
import type { Payload } from '../values/payload.ts';
import { checkBody } from './bodies.ts';
import type { Operation } from './operations.ts';
import { Parameter } from './parameters.ts';
import type { Schemas } from './schema/schemas.ts';
import { Security } from './security.ts';
import { percentDecoded, type SpecNode } from './spec-node.ts';
import type { Violation } from './violation.ts';

export interface CheckedRequest {
  readonly method: string;
  /** The path and the query. */
  readonly target: string;
  readonly headers: HeaderMap;
  readonly body: Payload;
}

export interface CheckedResponse {
  readonly status: number;
  readonly headers: HeaderMap;
  readonly body: Payload;
}

/** OpenAPI says that parameters with these names are to be ignored. */
const DESCRIBED_ELSEWHERE = ['accept', 'content-type', 'authorization'];

export function requestViolations(
  schemas: Schemas,
  root: SpecNode,
  { operation, parameters: inPath }: Routed<Operation>,
  { target, headers, body }: CheckedRequest,
): Violation[] {
  const given = {
    path: Object.fromEntries(inPath),
    query: parseForm(target.replace(/^[^?]*/, '')),
    header: headers,
    cookie: cookiesIn(headers.cookie ?? ''),
  };
  const parameters = parametersOf(operation);
  const security = new Security(operation.node, root);
  const inQuery = parameters.filter(({ location }) => location === 'query');
  const known = inQuery.map(({ name }) => name);
  const strangers = Object.keys(given.query).filter((name) => ![security, ...inQuery].some((one) => one.owns(name)));
  return [
    ...security.check(given),
    ...parameters.flatMap((parameter) => parameter.check(schemas, 'request', given[parameter.location])),
    ...strangers.map((name) => ({
      problem: `the query parameter "${name}" is not documented. ${suggest(name, known)}`,
      rule: operation.node.get('parameters'),
    })),
    ...requestBodyViolations(schemas, operation.node.get('requestBody').resolved(), body),
  ];
}

/** A stub that is being set (`isDraft`) may yet be given more headers. */
export function responseViolations(
  schemas: Schemas,
  { node, statuses }: Operation,
  method: string,
  { status, headers, body }: CheckedResponse,
  isDraft = false,
): Violation[] {
  const key = statusKey(status, statuses);
  if (!key) {
    const problem = `the status ${status} is not documented, only ${statuses.join(', ') || 'none'}`;
    return [{ problem, rule: node.get('responses') }];
  }
  const response = node.get('responses').get(key).resolved();
  response.fields(['description', 'headers', 'content', 'links']);
  const violations = response
    .get('headers')
    .members()
    .filter((header) => header.key.toLowerCase() !== 'content-type')
    .map((header) => new Parameter(header.resolved(), header.key, 'header'))
    .flatMap((header) => header.check(schemas, 'response', headers, isDraft));
  if (method === 'HEAD' || status === 204 || status === 304) return violations;
  const content = response.get('content');
  const isEmptyText = content.exists && /^text\/|octet-stream/i.test(body.mediaType ?? '');
  if (body.bytes.length > 0 || isEmptyText) return [...violations, ...checkBody(schemas, content, 'response', body)];
  return content.members().length > 0 ? [...violations, { problem: 'the body is missing', rule: content }] : violations;
}

function requestBodyViolations(schemas: Schemas, documented: SpecNode, body: Payload): Violation[] {
  documented.fields(['description', 'content', 'required']);
  if (body.bytes.length > 0) return checkBody(schemas, documented.get('content'), 'request', body);
  const rule = documented.get('required');
  return rule.flag() ? [{ problem: 'the body is missing', rule }] : [];
}

/** The operation's own override those of its path. */
function parametersOf({ pathItem, node }: Operation): Parameter[] {
  const all = [pathItem, node]
    .flatMap((level) => level.get('parameters').items())
    .map((written) => new Parameter(written.resolved()))
    .filter(({ location, name }) => location !== 'header' || !DESCRIBED_ELSEWHERE.includes(name));
  return [...new Map(all.map((parameter) => [`${parameter.location} ${parameter.name}`, parameter])).values()];
}

function cookiesIn(header: string): Record<string, string> {
  const pairs = [...header.matchAll(/([^=;\s]+)=([^;]*)/g)];
  return Object.fromEntries(pairs.map(([, name, value = '']) => [name, percentDecoded(value)]));
}
