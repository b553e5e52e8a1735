import type { Row } from '../../databases/cells.ts';
import type { DatabaseHandle } from '../../scenario/database-handle.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import type { RowsMode, TableHandle } from '../../scenario/table-handle.ts';
import type { BuiltInStep } from '../built-in-step.ts';
import type { StepInput } from '../step-input.ts';

function database(scenario: Scenario, input: StepInput): DatabaseHandle {
  return scenario.database(input.optional('database'));
}

function table(scenario: Scenario, input: StepInput): TableHandle {
  return database(scenario, input).table(input.filled('name'));
}

export const databaseSteps: readonly BuiltInStep[] = [
  {
    notation: 'the table "{name}"[ on "{database}"] has the rows{body}',
    summary: "Adds rows, from a table or a doc string. Columns that are left out come from the table's default row.",
    example: 'Given the table "drivers" has the rows:\n  | id | name |\n  | 7  | Bo   |',
    run: (scenario, input) =>
      input.hasTable
        ? table(scenario, input).insertTable(input.table())
        : table(scenario, input).insert(input.document().value() as readonly Row[]),
  },
  {
    notation: 'the fixtures "{set}" are loaded[ on "{database}"]',
    summary: 'Adds the rows in that folder of the `fixtures` folder.',
    example: 'Given the fixtures "busy-city" are loaded',
    run: (scenario, input) => database(scenario, input).loadFixtures(input.filled('set')),
  },
  {
    notation: '{actor:run} the SQL[ on "{database}"]{body}',
    summary:
      'The rows become the response. A placeholder is escaped for where it stands, so its value never becomes SQL.',
    example: 'When I run the SQL:\n  """\n  select count(*) as open from rides where status = \'requested\'\n  """',
    run(scenario, input) {
      const handle = database(scenario, input);
      return handle.query(handle.fill(input.document().source));
    },
  },
  {
    notation: 'the table "{name}"[ on "{database}"] {mode:contains exactly|contains}{body}',
    waits: true,
    summary: 'Compares the columns that are named, in any order of rows. Cells are read by the type of their column.',
    example: 'Then the table "rides" contains:\n  | id         | status  |\n  | {{rideId}} | matched |',
    run(scenario, input) {
      const mode = input.text('mode') as RowsMode;
      return input.hasTable
        ? table(scenario, input).expectTable(mode, input.table(), input.wait)
        : table(scenario, input).expectRows(mode, input.document().pattern(), input.wait);
    },
  },
  {
    notation: 'the table "{name}"[ on "{database}"] has {count:int} row[s]',
    waits: true,
    summary: 'Exactly that many.',
    example: 'Then the table "rides" has 3 rows',
    run: (scenario, input) => table(scenario, input).expectCount(input.number('count'), input.wait),
  },
  {
    notation: 'only the table[s] "{names}" changed[ on "{database}"]',
    waits: true,
    summary: 'Each of them changed in this scenario, and no other. Rows from `has the rows` and fixtures do not count.',
    example: 'Then only the tables "rides, charges" changed',
    run: (scenario, input) =>
      database(scenario, input).expectOnlyChanged(
        input
          .filled('names')
          .trim()
          .split(/\s*,\s*/),
        input.wait,
      ),
  },
  {
    notation: 'no table changed[ on "{database}"]',
    waits: true,
    summary: 'Rows from `has the rows` and fixtures do not count.',
    example: 'Then no table changed',
    run: (scenario, input) => database(scenario, input).expectOnlyChanged([], input.wait),
  },
];
