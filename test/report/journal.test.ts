import { describe, expect, test } from 'vitest';
import { readJournal } from '../../src/report/journal/read.ts';
import { formatTimeline } from '../../src/report/timeline.ts';
import { parseJson } from '../../src/values/json.ts';
import { bytes, log, request, response, step, stored, times } from './events.ts';

const roundTrip = (events) => readJournal(JSON.stringify(stored(events)));

describe('the stored journal', () => {
  test('keeps long numbers, bytes, and the step of each event', () => {
    const { events } = roundTrip([
      log('from a hook'),
      step('first', 0),
      { kind: 'row', database: 'db', table: 't', after: parseJson('{"id": 9007199254740993}') },
      step('second', 1),
      response(200, [0xff, 0x00]),
    ]);
    expect(events.map((event) => event.step)).toEqual([undefined, 0, 0, 1, 1]);
    expect(events[2].after.text).toBe('{"id":9007199254740993}');
    expect(events[4].body).toEqual({ base64: '/wA=' });
  });

  test.each([
    ['{"version": 2}', /version 2.*up to version 1.*Upgrade/],
    ['{"version": 1, "reset": 0, "resources": [], "events": [{"kind": "log"}]}', /damaged at "events.0.seq"/],
    ['null', /damaged/],
    ['{"vers', /is not JSON/],
  ])('%s is refused', (text, message) => {
    expect(() => readJournal(text)).toThrow(message);
  });

  test('is bounded, marks each cut, and loses no call to a flood of logs', () => {
    const journal = roundTrip([
      ...times(5000, (n) => log(n === 2500 ? 'Error: in the middle' : `line ${n}`)),
      request({ url: 'http://127.0.0.1:1/kept' }),
      ...times(5000, (n) => log(`line ${n}`)),
      ...times(40, () => response(200, 'x'.repeat(300_000))),
    ]);
    const text = JSON.stringify(journal);
    expect(text.length).toBeLessThan(2.5 * 2 ** 20);
    expect(journal.omitted).toBeGreaterThan(9000);
    for (const part of ['/kept', 'Error: in the middle', 'left out 2300 events here']) expect(text).toContain(part);
    expect(journal.events.at(-1).body).toMatchObject({ cutFrom: 300_000, text: 'x'.repeat(128 * 1024) });
  });
});

describe('the timeline', () => {
  test('folds a poll, but not the answer that differs or a call made twice', () => {
    const text = formatTimeline(
      stored([
        step('pays'),
        ...times(2, () => request({ method: 'POST', url: 'http://h/charges' })),
        step('polls'),
        ...times(60, (n) => [request(), response(n === 30 ? 503 : 200, `{"at": ${n}}`)]),
      ]),
    );
    expect(text.match(/POST \/charges/g)).toHaveLength(2);
    expect(text).toMatch(/200 {"at": 0}\n +… \d+ more events like those\n.*503[\s\S]*200 {"at": 59}$/);
    expect(text.split('\n').length).toBeLessThan(14);
  });

  test('folds a flood of logs, and keeps an error with its stack', () => {
    const chatter = (count) =>
      times(count, (n) => log(`word ${String.fromCharCode(103 + (n % 20))}${'z'.repeat(n / 20)}`));
    const trace = ['TypeError: no fare', ...times(6, (n) => `    at price (fare.js:${n}:1)`)];
    const text = formatTimeline(stored([step('s'), ...chatter(200), ...trace.map(log), ...chatter(200)]));
    for (const line of trace) expect(text).toContain(`app | ${line}`);
    expect(text).toMatch(/… \d+ more log lines/);
    expect(text.split('\n').length).toBeLessThan(40);
  });

  test('shows the change that led to the failure in full, and earlier steps in brief', () => {
    const post = (word) => request({ method: 'POST', body: bytes(`${'x'.repeat(300)}${word}`) });
    const text = formatTimeline(
      stored([step('a'), post('early'), step('b'), post('cause'), step('c'), request(), step('d')]),
    );
    expect(text).toContain('cause');
    expect(text).not.toContain('early');
  });

  test('puts what an update changed first', () => {
    const row = { kind: 'row', database: 'db', table: 't', before: { id: 1, is: 'new' }, after: { id: 1, is: 'paid' } };
    expect(formatTimeline(stored([row]))).toContain('t updated is: "new" → "paid", giving {"id":1');
  });
});
