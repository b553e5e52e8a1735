import { expect, test } from 'vitest';
import { contractOf, message } from './support.ts';

const DOCUMENT = `openapi: 3.0.3
servers:
  - { url: 'https://{region}.example/{version}/', variables: { region: { default: eu }, version: { default: v1, enum: [v1, v2] } } }
paths:
  /things/{id}:
    parameters: [{ name: id, in: path, required: true, schema: { type: integer } }]
    get:
      parameters:
        - { name: tags, in: query, schema: { type: array, items: { type: integer } } }
        - { name: csv, in: query, explode: false, schema: { type: array, items: { type: boolean } } }
        - { name: near, in: query, style: deepObject, schema: { properties: { x: { type: number } } } }
        - { name: code, in: query, schema: { oneOf: [{ type: integer, maximum: 5 }, { type: string, minLength: 3 }] } }
        - { name: X-Try, in: header, schema: { type: integer } }
      responses:
        200:
          headers: { X-Left: { required: true, schema: { type: integer } } }
          content: { application/json: { schema: { type: object } }, text/*: { schema: { type: string, maxLength: 2 } } }
        202: { description: no body }
        4XX: { content: { application/problem+json: { schema: { required: [title] } } } }
  /things/mine:
    get:
      parameters: [{ name: page, in: query, required: true }]
      responses: { default: { content: { application/xml: { schema: { type: object } } } } }
  /forms:
    post:
      security: [{ bearer: [] }, { key: [] }]
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded: &form
            schema: { required: [n], properties: { n: { type: integer }, m: { properties: { on: { type: boolean } } } } }
          multipart/form-data: *form
      responses: { 204: { description: done } }
  /odd/{id}:
    get: { parameters: [{ name: id, in: path, style: matrix }] }
components:
  securitySchemes: { bearer: { type: http, scheme: bearer }, key: { type: apiKey, in: query, name: key } }
`;
const FORM = 'application/x-www-form-urlencoded';
const LEFT = { 'x-left': '1' };
const multipart = (n) =>
  message(
    `--b\r\nContent-Disposition: form-data; name="n"\r\n\r\n${n}\r\n--b--\r\n`,
    'multipart/form-data; boundary=b',
  );

function expectVerdict(error, complaint) {
  if (complaint) expect(error?.message).toContain(complaint);
  else expect(error).toBeUndefined();
}

test.each([
  ['GET /v1/things/7?tags=1&tags=2&csv=true,false&near[x]=1.5&code=100', message('', undefined, { 'x-try': '2' })],
  ['GET /v2/things/%37?tags=1', message()],
  ['GET /v1/things/mine?page=1', message()],
  ['POST /v1/forms?key=k', message('n=1&m[on]=true', FORM)],
  ['POST /v1/forms', message('n=1', FORM, { authorization: 'Bearer t' })],
  ['POST /v1/forms?key=k', multipart(1)],
  ['GET /things/7', message(), 'no such operation is documented; the nearest is GET /v1/things/'],
  ['PUT /v1/things/7', message(), 'no such operation'],
  ['GET /v1/things/seven', message(), 'the path parameter "id" must be integer, but is "seven"'],
  ['GET /v1/things/7?tags=1&tags=b', message(), 'the query parameter "tags"[1] must be integer'],
  ['GET /v1/things/7?csv=true,no', message(), '"csv"[1] must be boolean'],
  ['GET /v1/things/7?near[x]=far', message(), '"near".x must be number'],
  ['GET /v1/things/7?code=10', message(), '"code" must be at most 5'],
  ['GET /v1/things/7?tag=1', message(), '"tag" is not documented. Did you mean "tags"?'],
  ['GET /v1/things/7', message('', undefined, { 'x-try': 'a' }), 'the header "x-try" must be integer'],
  ['GET /v1/things/7', message('{}'), 'it has a body, but none is documented'],
  ['GET /v1/things/mine', message(), 'the query parameter "page" is missing'],
  ['POST /v1/forms', message('n=1', FORM, { authorization: 'Basic t' }), 'it lacks credentials'],
  ['POST /v1/forms?key=k', message(), 'the body is missing'],
  ['POST /v1/forms?key=k', message('n=1&m[on]=2', FORM), '$.m.on must be boolean'],
  ['POST /v1/forms?key=k', multipart('one'), '$.n must be integer'],
  ['POST /v1/forms?key=k', message('{"n":1}'), 'but is application/json'],
  ['GET /v1/odd/;id=1', message(), 'cannot read a path parameter in the style "matrix"'],
])('the request %s (%#)', (line, content, complaint) => {
  const [method, target] = line.split(' ');
  expectVerdict(contractOf(DOCUMENT).checkRequest({ method, target, ...content }), complaint);
});

test.each([
  ['GET /v1/things/7', 200, message('{}', 'Application/JSON; charset=utf-8', LEFT)],
  ['GET /v1/things/7', 200, message('ok', 'text/plain', LEFT)],
  ['HEAD /v1/things/7', 200, message('', undefined, LEFT)],
  ['GET /v1/things/7', 418, message('{"title":""}', 'application/problem+json')],
  ['GET /v1/nothing', 404, message('Not found', 'text/html')],
  ['PUT /v1/things/7', 405, message()],
  ['GET /v1/nothing', 200, message(), 'no such operation'],
  ['GET /v1/things/7', 404, message('{}', 'application/problem+json'), '$.title is missing'],
  ['GET /v1/things/7', 500, message(), 'the status 500 is not documented, only 200, 202, 4XX'],
  ['GET /v1/things/7', 200, message('{}'), 'the header "x-left" is missing'],
  ['GET /v1/things/7', 200, message('{oops', undefined, LEFT), 'the body is not JSON'],
  ['GET /v1/things/7', 200, message('', undefined, LEFT), 'the body is missing'],
  ['GET /v1/things/7', 200, message('long', 'text/csv', LEFT), 'must not have more than 2 characters'],
  ['GET /v1/things/7', 200, message('x', 'image/png', LEFT), 'must be application/json or text/*, but is image/png'],
  ['GET /v1/things/7', 202, message('{}'), 'none is documented'],
  ['GET /v1/things/mine', 500, message('<a/>', 'application/xml'), 'cannot check application/xml against a schema'],
])('the response to %s with %i (%#)', (line, status, content, complaint) => {
  const [method, target] = line.split(' ');
  expectVerdict(contractOf(DOCUMENT).checkResponse(method, target, { status, ...content }), complaint);
});

test('a form is read as an object when its schema has nothing but "required"', () => {
  const body = `{ content: { ${FORM}: { schema: { required: [n] } } } }`;
  const contract = contractOf(`openapi: 3.1.0\npaths: { /a: { post: { requestBody: ${body} } } }`);
  expectVerdict(contract.checkRequest({ method: 'POST', target: '/a', ...message('m=1', FORM) }), '$.n is missing');
});

test("base_path replaces the servers' paths, and a service's own prefix may come first", () => {
  const contract = contractOf(DOCUMENT, { base_path: '/' });
  const answer = { status: 202, ...message() };
  expect(contract.checkResponse('GET', '/things/7', answer)).toBeUndefined();
  expect(contract.checkResponse('GET', '/api/things/7', answer, '/api')).toBeUndefined();
  expect(contract.checkResponse('GET', '/v1/things/7', answer)).toBeDefined();
});

test.each([
  ['swagger: "2.0"', 'this is Swagger 2'],
  ['openapi: 3.2.0', 'this is "openapi: 3.2.0"'],
  ['openapi: 3.1.0', 'There is no operation'],
  ['openapi: [', 'api.yml: This is not valid YAML'],
  ['openapi: 3.1.0\npaths:\n  /a:\n    gett: {}', 'api.yml:4: "gett" has no meaning here. Did you mean "get"?'],
  ['openapi: 3.1.0\npaths:\n  /a:\n    get: { responses: { ok: {} } }', '"ok" is no status'],
])('%j does not load', (document, complaint) => {
  expect(() => contractOf(document)).toThrow(complaint);
});
