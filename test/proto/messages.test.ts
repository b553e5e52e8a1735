import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { compare, compilePattern, Scope, selectPath } from '../../src/match/index.ts';
import { loadProto } from '../../src/proto/index.ts';
import { parseJson } from '../../src/values/json.ts';

const schema = loadProto([fileURLToPath(new URL('protos/shop/v1/shop.proto', import.meta.url))]);
const order = schema.message('shop.v1.Order');
const roundTrip = (message) => order.decode(order.encode(message));

function holds(message, expected, mode = 'matches', at = '$') {
  const pattern = order.adaptPattern(compilePattern(expected, new Scope({ env: {} })), mode, at);
  return compare(selectPath(roundTrip(message), order.adaptPath(at)), pattern, mode).ok;
}

describe('encoding and decoding', () => {
  test('every kind of field comes back in canonical form', () => {
    const message = {
      orderId: '-9223372036854775808',
      state: 'STATE_PAID',
      lines: [{ itemName: 'tea', count: 4294967295 }],
      fees: { ship_ping: { minorUnits: '5', currency: '' } },
      note: '',
      isGift: true,
      weight: 0.1,
      token: '/+8=',
      placedAt: '2030-01-31T12:00:00.123456Z',
      ttl: '1.500s',
      extra: { any_key: [1, null, { b: 'c' }] },
      attachment: { '@type': 'type.googleapis.com/shop.v1.Line', itemName: 'x', count: 0 },
      serial: '18446744073709551615',
      mask: 'orderId,lines',
      place: { latitude: 1.5, longitude: 0 },
      alias: 'a',
      card: '',
      history: { '9007199254740993': 'STATE_OPEN' },
    };
    expect(roundTrip(message)).toEqual(message);
  });

  test('the bytes are those of the wire format', () => {
    expect(order.encode({ order_id: 150, state: 'STATE_OPEN' }).toString('hex')).toBe('0896011001');
  });

  test('the largest float is taken as other languages print it, and no larger one', () => {
    const float = schema.message('google.protobuf.FloatValue');
    expect(float.encode(3.4028235e38).toString('hex')).toBe('0dffff7f7f');
    expect(float.encode(float.decode(float.encode(-3.4028235e38))).toString('hex')).toBe('0dffff7fff');
    expect(() => float.encode(3.4028236e38)).toThrow('out of range');
  });

  test('a long number keeps every digit', () => {
    expect(roundTrip(parseJson('{"order_id": 9007199254740993}')).orderId).toBe('9007199254740993');
    expect(roundTrip(parseJson('{"orderId": 9.007199254740993e15}')).orderId).toBe('9007199254740993');
    expect(roundTrip({ orderId: 9007199254740993n }).orderId).toBe('9007199254740993');
  });

  test('defaults are there, and fields with presence are not', () => {
    expect(roundTrip({ note: null })).toEqual({
      ...{ orderId: '0', state: 'STATE_UNSPECIFIED', lines: [], fees: {}, isGift: false },
      ...{ weight: 0, token: '', alias: '', history: {} },
    });
  });

  test('an Any of an undeclared type keeps its bytes', () => {
    const bytes = Buffer.from([0x62, 9, 0x0a, 3, ...Buffer.from('a/B'), 0x12, 2, 8, 1]);
    expect(order.decode(bytes).attachment).toEqual({ '@type': 'a/B', value: 'CAE=' });
  });

  test.each([
    [{ lines: [{ item_nam: 'x' }] }, 'At $.lines[0]: shop.v1.Line has no field "item_nam". Did you mean "item_name"?'],
    [{ state: 'PAID' }, 'has no value "PAID". Did you mean "STATE_PAID"?'],
    [{ state: 'constructor' }, 'has no value "constructor"'],
    [{ lines: [{ count: -1 }] }, '-1 is out of range for the type uint32'],
    [{ orderId: '9223372036854775808' }, 'out of range'],
    [{ orderId: 1.5 }, '1.5 is not a value of the type int64'],
    [{ weight: 1e39 }, 'out of range'],
    [{ note: 5 }, '5 is not a value of the type string'],
    [{ note: 9007199254740993n }, 'is not a value of the type string'],
    [{ isGift: 'true' }, 'is not a value of the type bool'],
    [{ token: 'not base64!' }, 'base64'],
    [{ placedAt: '2030-02-30T00:00:00Z' }, 'Write it like'],
    [{ lines: {} }, 'is not an array'],
    [{ card: 'a', voucher: 'b' }, 'only one of "card" and "voucher"'],
    [{ order_id: 1, orderId: 2 }, 'only one of'],
    [{ attachment: { '@type': 'shop.v1.Lime' } }, 'Did you mean "shop.v1.Line"?'],
    [{ extra: { id: 9007199254740993n } }, 'Send it as a string'],
    [{ history: { x: 'STATE_OPEN' } }, 'map key'],
    [[], 'is not an object'],
  ])('%o is refused', (message, problem) => {
    expect(() => order.encode(message)).toThrow(problem);
  });

  test('broken bytes are refused', () => {
    expect(() => order.decode(Buffer.from([0x1a, 9, 1]))).toThrow('The bytes are no valid shop.v1.Order');
  });
});

describe('expectations', () => {
  const big = { orderId: '9007199254740993' };
  const tea = { lines: [{ itemName: 'tea', count: 2 }, { itemName: 'jam' }] };

  test.each([
    [big, { order_id: 9007199254740993n }, { order_id: 9007199254740992n }],
    [big, { orderId: '9007199254740993' }, { orderId: '9007199254740992' }],
    [big, { orderId: '{{above 9007199254740992}}' }, { orderId: '{{above 9007199254740993}}' }],
    [big, { is_gift: false, lines: [] }, { is_gift: true }],
    [big, { isGift: '{{absent}}', note: '{{absent}}' }, { orderId: '{{absent}}' }],
    [big, { note: null, weight: null }, { note: '' }],
    [{ state: 2 }, { state: 2 }, { state: 'STATE_OPEN' }],
    [{ weight: 0.1 }, { weight: 0.1 }, { weight: 0.1000001 }],
    [{ ttl: '1.5s' }, { ttl: '1.5s' }, { ttl: '1s' }],
    [
      { placedAt: '2030-01-01T00:00:00Z' },
      { placed_at: '2030-01-01T01:00:00.000+01:00' },
      { placedAt: '2030-01-01T00:00:00.000001Z' },
    ],
    [
      { attachment: { '@type': 'shop.v1.Line', count: 1 } },
      { attachment: { '@type': 'shop.v1.Line', item_name: '' } },
      { attachment: { '@type': 'common.Money' } },
    ],
    [big, big, {}, 'equals'],
    [{ attachment: { '@type': 'common.Money', minorUnits: 5 } }, 5, 6, 'equals', '$.attachment.minor_units'],
    [tea, { item_name: 'jam' }, { item_name: 'ham' }, 'contains', '$.lines'],
    [tea, [{ item_name: 'jam' }, { item_name: 'tea' }], [{ item_name: 'jam' }], 'contains exactly', '$.lines'],
    [tea, ['tea', 'jam'], ['jam', 'tea'], 'equals', '$.lines[*].item_name'],
    [big, 9007199254740993n, 9007199254740992n, 'equals', '$.order_id'],
  ])('%o fits %o and not %o', (message, right, wrong, mode = 'matches', at = '$') => {
    expect([holds(message, right, mode, at), holds(message, wrong, mode, at)]).toEqual([true, false]);
  });

  test.each([
    [{ isGif: '{{absent}}' }, '$', 'Did you mean "isGift"?'],
    ['{{absent}}', '$.lines[0].cont', 'Did you mean "count"?'],
    ['{{absent}}', '$.lines[*].cont', 'At $.lines[*]: '],
    ['{{absent}}', '$.attachment.minorUnit', 'Did you mean "minorUnits"?'],
    ['{{absent}}', '$.lines.count', 'an array stands here'],
    [{ state: 'STATE_PAYD' }, '$', 'Did you mean "STATE_PAID"?'],
    [{ lines: { count: 1 } }, '$', 'is not an array'],
    [{ attachment: { count: 1 } }, '$', 'name the message type'],
    [{ is_gift: true, isGift: false }, '$', 'twice'],
  ])('%o at %s is an error', (expected, at, problem) => {
    expect(() => holds({}, expected, 'matches', at)).toThrow(problem);
  });
});
