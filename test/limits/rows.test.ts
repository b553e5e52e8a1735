import { expect, test } from 'vitest';
import { KINDS, NEEDS, suiteLane } from '../databases/kinds.ts';
import { describeWith } from '../support/needs.ts';

const BILLION_ROWS = {
  postgres: 'select generate_series(1, 1000000000)',
  mysql: 'select * from seq_1_to_1000000000',
  sqlite: 'with recursive n(i) as (select 1 union all select i + 1 from n where i < 1e9) select * from n',
};

for (const kind of KINDS.filter(({ type }) => type !== 'redis')) {
  describeWith([NEEDS[kind.type]], kind.type, () => {
    const shared = suiteLane(kind.keys, kind.files, 'limits: { rows: 3 }');

    test('a claim reads up to the limit, and past it neither passes nor waits', () =>
      shared.lane.scenario(async (scenario) => {
        await kind.given(scenario, 3, 'three');
        await kind.expect(scenario, 3, 'three');
        await kind.given(scenario, 4, 'four');
        await expect(kind.expect(scenario, 1, 'one', { within: 600_000 })).rejects.toThrow(/than 3 rows.*limits\.rows/);
      }));

    if (kind.type === 'mongodb') return;
    test('a query for a billion rows is cut off, and the next one runs', () =>
      shared.lane.scenario(async (scenario) => {
        await expect(scenario.database().query(BILLION_ROWS[kind.type])).rejects.toThrow('limits.rows');
        expect((await scenario.database().query('select id from notes')).count).toBe(2);
      }));
  });
}
