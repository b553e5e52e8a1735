import { describe, expect, test } from 'vitest';
import { Contract } from '../../src/contracts/contract.ts';
import { toCells } from '../../src/databases/cells.ts';
import { readFixtureFile } from '../../src/databases/fixtures/read-file.ts';
import { readSqlFiles } from '../../src/databases/migrations/sql-files.ts';
import { loadProto } from '../../src/proto/load.ts';
import { project } from '../support/project.ts';

function save(name, content) {
  const path = `mes données/資料/${name}`;
  return project({ [path]: Buffer.from(content) }).path(path);
}
const rowsOf = async (path) => (await readFixtureFile(path)).content;
const ROWS = [{ id: '1', name: 'Zoë' }];

describe.for([
  ['a.yml', '- id: "1"\n  name: Zoë\n', rowsOf, ROWS],
  ['a.json', '[{ "id": "1",\n"name": "Zoë" }]', rowsOf, ROWS],
  ['a.csv', 'id,name\n1,Zoë\n', rowsOf, ROWS],
  [
    'a.sql',
    "-- migrate:up\nselect 'Zoë';\n-- migrate:down\ndrop",
    (path) => readSqlFiles(path, [path])[0].sql,
    "-- migrate:up\nselect 'Zoë';\n\n",
  ],
  [
    'a.proto',
    'syntax = "proto3";\n// Zoë\nmessage N {} service S { rpc E (N) returns (N); }',
    (path) => loadProto([path]).methods.has('S/E'),
    true,
  ],
  [
    'api.yml',
    'openapi: 3.0.3\npaths: { /zoë: { get: { responses: { 200: { description: x } } } } }',
    (file) => new Contract('api', { file }).operations.map(({ title }) => title),
    ['GET /zoë'],
  ],
])('%s', ([name, text, read, expected]) => {
  test('reads the same with a byte-order mark, as UTF-16 and with any line ends', async () => {
    const utf16 = () => Buffer.from(`\uFEFF${text}`, 'utf16le');
    const ends = ['\r\n', '\r'].map((end) => text.replaceAll('\n', end));
    for (const content of [`\uFEFF${text}`, utf16(), utf16().swap16(), ...ends]) {
      expect(await read(save(name, content))).toEqual(expected);
    }
  });

  test('is refused in a legacy code page', async () => {
    await expect(async () => read(save(name, Buffer.from(text, 'latin1')))).rejects.toThrow(
      `${name}:2 is not valid UTF-8`,
    );
  });
});

describe('CSV from a spreadsheet', () => {
  test.for([
    'id;name\n1;Zoë',
    'id\tname\n1\tZoë',
    'sep=|\nid|name\n1|Zoë',
    '"id";"name"\n"1";"Zoë"',
    'id, name\n1, "Zoë"',
    'id ,name \n1,Zoë',
    'id,name,\n1,Zoë,',
    '\nid,name\n  \n1,Zoë\n,\n,\n',
  ])('reads %j', async (text) => {
    expect(await rowsOf(save('a.csv', text))).toEqual(ROWS);
  });

  test('keeps what is data', async () => {
    expect(await rowsOf(save('a.csv', '"a;b",c\n x;y ,\n"",'))).toEqual([
      { 'a;b': ' x;y ', c: null },
      { 'a;b': '', c: null },
    ]);
  });

  test.for([
    ['Drivers\nid,name\n1,Zoë', 'It names 1, but line 2 has 2 fields'],
    ['Drivers,\nid,name\n1,Zoë', 'Column 2 of the first line needs a name'],
    ['id,id\n1,2', 'Column 2 of the first line needs a name'],
    ['sep=;\nid;name\n1,Zoë', 'line 3 has 1 fields'],
  ])('refuses %j', async ([text, message]) => {
    await expect(rowsOf(save('a.csv', text))).rejects.toThrow(message);
  });

  test.for(['01/02/2024', '1.2.2024 10:30', '31/01/24', '01.02.24'])('the date %s is only text', (at) => {
    const cell = (kind) => toCells({ name: 't', columns: [{ name: 'at', kind }] }, { at }).get('at');
    expect(cell('text')).toBe(at);
    for (const kind of ['timestamp', 'other']) expect(() => cell(kind)).toThrow('YYYY-MM-DD');
  });
});
