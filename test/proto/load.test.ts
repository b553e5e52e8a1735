import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { loadProto } from '../../src/proto/index.ts';

const proto3 = (...lines) => ['syntax = "proto3";', ...lines].join('\n');

function load(files, roots = ['api/a.proto'], includePaths = []) {
  const folder = mkdtempSync(join(tmpdir(), 'protos-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  const absolute = (paths) => paths.map((path) => join(folder, path));
  return loadProto(absolute(roots), absolute(includePaths));
}

const roundTrip = (type, message) => type.decode(type.encode(message));

test('imports are found in include paths, and a file that is both named and imported is read once', () => {
  const files = {
    'api/a.proto': proto3('import "lib/b.proto";', 'message A { b.B b = 1; }'),
    'vendor/lib/b.proto': proto3('package b;', 'message B { int32 n = 1; }'),
  };
  const schema = load(files, ['api/a.proto', 'vendor/lib/b.proto'], ['vendor']);
  expect(roundTrip(schema.message('A'), { b: { n: 1 } })).toEqual({ b: { n: 1 } });
  expect(() => load(files)).toThrow(/a\.proto:2: cannot find the import "lib\/b.proto".*proto_paths/);
  expect(() => load(files, undefined, ['vendr'])).toThrow(/vendr in "proto_paths" does not exist/);
});

test("Google's common files need no copy, and a user's own copy does no harm", () => {
  const imports = ['protobuf/descriptor', 'protobuf/api', 'protobuf/struct', 'rpc/status', 'type/money'];
  const a = proto3(
    ...imports.map((name) => `import "google/${name}.proto";`),
    'message A { google.rpc.Status s = 1; google.type.Money m = 2; google.protobuf.Struct x = 3; }',
  );
  const message = {
    s: { code: 5, message: '', details: [] },
    m: { currencyCode: 'EUR', units: '1', nanos: 0 },
    x: { a: 1 },
  };
  expect(roundTrip(load({ 'api/a.proto': a }).message('A'), message)).toEqual(message);
  const copy = {
    'api/a.proto': a,
    'google/protobuf/struct.proto': proto3('package google.protobuf;', 'message Struct {}'),
  };
  expect(roundTrip(load(copy, Object.keys(copy)).message('A'), message)).toEqual(message);
});

test('a UTF-16 file with CRLF is read', () => {
  const text = `\uFEFF${proto3('message A { int32 n = 1; }').replaceAll('\n', '\r\n')}`;
  expect(roundTrip(load({ 'api/a.proto': Buffer.from(text, 'utf16le') }).message('A'), {})).toEqual({ n: 0 });
});

test('proto2 and editions keep their presence rules', () => {
  const two = load({
    'api/a.proto': 'syntax = "proto2"; message A { required int32 n = 1; optional int32 m = 2; }',
  }).message('A');
  expect(roundTrip(two, { n: 0 })).toEqual({ n: 0 });
  expect(() => two.encode({})).toThrow('the required field "n" is missing');
  const edition = load({ 'api/a.proto': 'edition = "2023"; message A { int32 n = 1; int32 m = 2; }' }).message('A');
  expect(roundTrip(edition, { n: 0 })).toEqual({ n: 0 });
});

test.each([
  [['message A {', '  int32 n = ;', '}'], /a\.proto:3: illegal/],
  [['message Ride {}', 'message A {', '  Rid r = 1;', '}'], /a\.proto:4: unknown type "Rid". Did you mean "Ride"\?/],
  [['message A {}', 'service S {', '  rpc Do(A) returns (Nope);', '}'], /a\.proto:4: unknown type "Nope"/],
  [['message A {}', '', 'message A {}'], /a\.proto:4: duplicate name 'A'/],
  [['message A {', '  int32 n = 7;', '  int32 m = 7;', '}'], /a\.proto:4: duplicate id 7/],
])('a mistake is told with its file and line: %j', (lines, message) => {
  expect(() => load({ 'api/a.proto': proto3(...lines) })).toThrow(message);
});

test('a missing file or type is told', () => {
  expect(() => load({})).toThrow(/a\.proto: it does not exist/);
  const schema = load({ 'api/a.proto': proto3('package p.v1;', 'message Ride {}') });
  expect(() => schema.message('Ride')).toThrow('Did you mean "p.v1.Ride"?');
});
