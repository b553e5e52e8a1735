import { expect, test } from 'vitest';
import { contractOf, message } from './support.ts';

const COMPONENTS = `
    Cat: { allOf: [{ $ref: '#/components/schemas/Pet' }, { required: [lives], properties: { lives: { type: integer } } }] }
    Dog: { required: [bark] }
    Pet:
      required: [kind]
      oneOf: [{ $ref: '#/components/schemas/Cat' }, { $ref: '#/components/schemas/Dog' }]
      discriminator: { propertyName: kind, mapping: { cat: '#/components/schemas/Cat' } }
    Tree: { type: object, properties: { kids: { type: array, items: { $ref: '#/components/schemas/Tree' } } } }
    User: { properties: { id: { type: integer, readOnly: true }, password: { type: string, writeOnly: true } } }
    Loop: { $ref: '#/components/schemas/Loop' }`;
const ref = (name) => `{ $ref: '#/components/schemas/${name}' }`;

function judge(schema, version = '3.0.3', options = {}) {
  const content = `content: { application/json: { schema: ${schema} } }`;
  const contract = contractOf(
    `openapi: ${version}\npaths:\n  /a:\n    post:\n      requestBody: { ${content} }\n      responses: { 200: { ${content} } }\ncomponents:\n  schemas:${COMPONENTS}`,
    options,
  );
  return {
    response: (json) => contract.checkResponse('POST', '/a', { status: 200, ...message(json) })?.message,
    request: (json) => contract.checkRequest({ method: 'POST', target: '/a', ...message(json) })?.message,
  };
}

test.each([
  ['{ type: integer }', '9007199254740993', '9007199254740993.5', 'must be integer, but is 9007199254740993.5'],
  ['{ type: integer }', '1e400', '1.00000000000000000001', 'must be integer'],
  ['{ maximum: 9007199254740992 }', '9007199254740992', '9007199254740993', 'but is 9007199254740993'],
  ['{ enum: [9007199254740993] }', '9007199254740993', '9007199254740992', 'must be 9007199254740993'],
  ['{ enum: [{ a: 9007199254740993 }] }', '{"a":9007199254740993}', '{"a":9007199254740992}', 'must be {"a"'],
  ['{ format: int64 }', '9223372036854775807', '9223372036854775808', 'must fit in an int64'],
  ['{ format: int64 }', '"-9223372036854775808"', '"-9223372036854775809"', 'must fit in an int64'],
  ['{ format: int32 }', '2147483647', '2147483648', 'must fit in an int32'],
  ['{ multipleOf: 2 }', '9007199254740994', '9007199254740993', 'a multiple of 2'],
  ['{ multipleOf: 0.01 }', '19.99', '19.999', 'a multiple of 0.01'],
  ['{ uniqueItems: true }', '[9007199254740992,9007199254740993]', '[9007199254740993,9007199254740993]', 'duplicate'],
  ['{ minimum: 0, exclusiveMinimum: true }', '1e-400', '0', 'must be above 0'],
  ['{ type: string, nullable: true }', 'null', '1', 'must be string,null'],
  ['{ type: string }', '""', 'null', 'must be string, but is null'],
  [`{ nullable: true, allOf: [${ref('Tree')}] }`, 'null', '1', 'must be object'],
  ['{ format: date-time }', '"2026-02-28T10:00:00Z"', '"2026-02-30T10:00:00Z"', 'format "date-time"'],
  ['{ format: byte }', '"YQ=="', '"!\\n"', 'format "byte"'],
  [String.raw`{ pattern: '^a\_b$' }`, '"a_b"', '"ab"', 'must match pattern'],
  ['{ required: [constructor] }', '{"constructor":1}', '{}', '$.constructor is missing'],
  ['{ properties: { a: {} }, additionalProperties: false }', '{"a":1}', '{"a/b":1}', '$["a/b"] is not allowed'],
  [ref('Tree'), '{"kids":[{"kids":[]}]}', '{"kids":[{"kids":[7]}]}', '$.kids[0].kids[0] must be object, but is 7'],
  [ref('Pet'), '{"kind":"cat","lives":9}', '{"kind":"cat","bark":1}', '$.lives is missing'],
  [ref('Pet'), '{"kind":"Dog","bark":1}', '{"kind":"fish"}', '$.kind must be one of "cat", "Dog"'],
  [ref('Cat'), '{"kind":"cat","lives":9}', '{"lives":9}', '$.kind is missing'],
  ['{ oneOf: [{ type: integer }, { minimum: 0 }] }', '-1', '1', 'exactly one schema'],
])('3.0: %s takes %s and not %s', (schema, good, bad, complaint) => {
  const { response } = judge(schema);
  expect(response(good)).toBeUndefined();
  expect(response(bad)).toContain(complaint);
});

test.each([
  ['{ type: [string, "null"] }', 'null', '1'],
  ['{ exclusiveMaximum: 5 }', '4.999999999999999999999', '5'],
  ['{ const: a }', '"a"', '"b"'],
  ['{ prefixItems: [{ type: string }], items: false }', '["a"]', '["a",1]'],
  [`{ $ref: '#/components/schemas/Tree', unevaluatedProperties: false }`, '{"kids":[]}', '{"kid":[]}'],
  ['{ if: { required: [a] }, then: { required: [b] } }', '{"b":1}', '{"a":1}'],
])('3.1: %s takes %s and not %s', (schema, good, bad) => {
  const { response } = judge(schema, '3.1.0');
  expect(response(good)).toBeUndefined();
  expect(response(bad)).toContain('breaks the contract of POST /a');
});

test('readOnly is for responses and writeOnly for requests, also where "required" stands apart', () => {
  const { request, response } = judge(`{ allOf: [${ref('User')}, { required: [id, password] }] }`);
  expect(request('{"password":"hunter2"}')).toBeUndefined();
  expect(request('{"id":1}')).toMatch(/\$\.id is readOnly.*\$\.password is missing/s);
  expect(response('{"id":1}')).toBeUndefined();
  expect(response('{"id":1,"password":"hunter2"}')).toContain('$.password is writeOnly');
  expect(response('{"id":1,"password":"hunter2"}')).not.toContain('hunter2');
});

test.each([
  ['{ requird: [a] }', 'cannot check the keyword "requird". Did you mean "required"?'],
  ['{ format: unix-time }', 'cannot check the format "unix-time"'],
  ['{ $dynamicRef: "#a" }', 'cannot check the keyword "$dynamicRef"'],
  ['{ type: string, nullable: true }', 'OpenAPI 3.1 has no "nullable"'],
  ['{ type: text }', 'is not valid'],
  ['{ minLength: many }', 'is not valid'],
  ['{ maximum: many }', '"maximum" must be a number'],
  ['{ properties: { a: { required: true } } }', '"required" must be a list'],
  ['{ properties: { a: string } }', '"a" must be a map'],
  ['{ pattern: "(" }', 'is not valid'],
  [ref('Tre'), 'leads nowhere. Did you mean "Tree"?'],
  [ref('Loop'), 'leads back to itself'],
  ['{ $ref: "gone.yml" }', 'it does not exist'],
  ['{ $ref: "http://127.0.0.1/a.yml" }', 'is not fetched'],
])('%s is refused, with its line', (schema, complaint) => {
  const refusal = judge(schema, '3.1.0').response('{}');
  expect(refusal).toContain(complaint);
  expect(refusal).toMatch(/cannot be checked against the contract of POST \/a\. \S+api\.yml:\d+/);
});

test('"unchecked" passes over what it names, and nothing else', () => {
  const { response } = judge('{ type: integer, format: unix-time, unit: s }', '3.0.0', {
    unchecked: ['unix-time', 'unit'],
  });
  expect(response('1')).toBeUndefined();
  expect(response('"1"')).toContain('must be integer');
});

test('a reference is relative to its own file, whose line the error gives', () => {
  const files = {
    'parts/order.yml': 'Order:\n  properties:\n    total: { $ref: "money.json" }',
    'parts/money.json': '{\n  "type": "integer",\n  "maximum": 9007199254740993\n}',
  };
  const { response } = judge('{ $ref: "parts/order.yml#/Order" }', '3.0.0', { files });
  expect(response('{"total":9007199254740993}')).toBeUndefined();
  expect(response('{"total":9007199254740994}')).toMatch(/\$\.total must be at most .*parts\/money\.json:3\)/);
});
