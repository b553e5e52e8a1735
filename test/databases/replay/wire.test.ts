import fc from 'fast-check';
import { expect, it } from 'vitest';
import { shiftTime } from '../../../src/databases/postgres/replay/snapshot/times.ts';
import { fromCell, toCell } from '../../../src/databases/postgres/replay/wire/cells.ts';
import { WireReader } from '../../../src/databases/postgres/replay/wire/reader.ts';

const SEEDED = { seed: 20_261_220, numRuns: 300 };
const bytes = (constraints) => fc.uint8Array(constraints).map((array) => Buffer.from(array));

function framed({ type, body }) {
  const length = Buffer.alloc(4);
  length.writeUInt32BE(body.length + 4);
  return Buffer.concat([Buffer.from(type), length, body]);
}

it('reads the same messages under any chunking, each as soon as it is whole', () => {
  const openings = fc.array(fc.record({ type: fc.constant(''), body: bytes({ minLength: 4 }) }), { maxLength: 2 });
  const typed = fc.array(
    fc.record({ type: fc.constantFrom(...'QPBDESZ1'), body: bytes({ maxLength: 300, size: 'max' }) }),
  );
  const sizes = fc.array(fc.oneof(fc.nat(6), fc.nat(700))).map((list) => [...list, 1]);
  const property = fc.property(openings, typed, sizes, (first, rest, cuts) => {
    const sent = [...first, ...rest].map((message) => ({ ...message, bytes: framed(message) }));
    const stream = Buffer.concat(sent.map((message) => message.bytes));
    const reader = new WireReader();
    const got = [];
    let consumed = 0;
    for (let at = 0, turn = 0; at < stream.length; turn++) {
      const chunk = stream.subarray(at, at + cuts[turn % cuts.length]);
      at += chunk.length;
      reader.push(chunk);
      const next = () => reader.next({ isOpening: got.length < first.length });
      for (let message = next(); message; message = next()) {
        got.push(message);
        consumed += message.bytes.length;
      }
      if (at - consumed >= (sent[got.length]?.bytes.length ?? 1)) throw new Error('A whole message was held back.');
    }
    const shown = (list) => list.map(({ type, body, bytes }) => [type, body.toString('hex'), bytes.toString('hex')]);
    expect(shown(got)).toEqual(shown(sent));
  });
  fc.assert(property, SEEDED);
});

it.each([
  ['HTTP', Buffer.from('GET / HTTP/1.1\r\n'), true],
  ['a length shorter than itself', Buffer.from([81, 0, 0, 0, 3]), false],
  ['a negative length', Buffer.from([81, 255, 255, 255, 255]), false],
])('refuses %s', (_name, chunk, isOpening) => {
  const reader = new WireReader();
  reader.push(chunk);
  expect(() => reader.next({ isOpening })).toThrow("not PostgreSQL's protocol");
});

it('gives back every binary value that it stores as text', () => {
  const time = fc.bigInt(-(10n ** 16n), 10n ** 16n).map((number) => {
    const buffer = Buffer.alloc(8);
    buffer.writeBigInt64BE(number);
    return buffer;
  });
  const values = fc.oneof(
    fc.tuple(bytes({ minLength: 16, maxLength: 16 }), fc.constant(2950)),
    fc.tuple(fc.oneof(time, bytes({ minLength: 8, maxLength: 8 })), fc.constantFrom(1114, 1184)),
    fc.tuple(bytes({}), fc.constantFrom(0, 17, 23)),
  );
  fc.assert(
    fc.property(values, ([value, type]) => fromCell(toCell(value, type, true), type, true).equals(value)),
    SEEDED,
  );
});

it.each([
  ['2031-05-01 23:59:59.5+02', 500_000n, '2031-05-02 00:00:00+02'],
  ['2031-05-01 10:00:10', 120_000n, '2031-05-01 10:00:10.12'],
  ['2031-05-01T10:00:00.123Z', 7000n, '2031-05-01T10:00:00.130Z'],
  ['2031-05-01T10:00:00.123456+00:00', -123_457n, '2031-05-01T09:59:59.999999+00:00'],
])('moves %s and keeps its notation', (time, by, moved) => {
  expect(shiftTime(time, by)).toBe(moved);
});
