import type { Row } from '../../databases/cells.ts';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import { arrayPattern, compilePattern, fillValue, objectPattern, parsePattern } from '../../match/index.ts';
import type { CollectionHandle } from '../../scenario/mongodb/collection-handle.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import type { RowsMode } from '../../scenario/table-handle.ts';
import { parseJson } from '../../values/json.ts';
import type { BuiltInStep } from '../built-in-step.ts';
import type { StepInput } from '../step-input.ts';

/** With no schema to give a field's type, a cell is JSON if it looks like it, and otherwise text. */
const JSON_CELL = /^(-?(0|[1-9]\d*)(\.\d+)?|true|false|null|".*"|\[.*\]|\{\s*(".*)?\})$/s;

function collection(scenario: Scenario, input: StepInput): CollectionHandle {
  return scenario.mongodb(input.optional('database')).collection(input.filled('name'));
}

function fieldsOf<T>(input: StepInput, json: (cell: string) => T, text: (cell: string) => T): [string, T][][] {
  const [names = [], ...rows] = input.table();
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated !== undefined) throw new ColdframeError(`The step's table has the field "${repeated}" twice.`);
  return rows.map((row) =>
    row.map((cell, index) => [names[index] ?? '', JSON_CELL.test(cell) ? json(cell) : text(cell)]),
  );
}

function writtenDocuments(scenario: Scenario, input: StepInput): readonly Row[] {
  if (!input.hasTable) return input.document().value() as readonly Row[];
  const json = (cell: string): unknown => parseJson(scenario.fill(cell, 'json'));
  return fieldsOf(input, json, (cell) => fillValue(cell, scenario.variables)).map(Object.fromEntries);
}

function expectedDocuments({ variables }: Scenario, input: StepInput): unknown {
  if (!input.hasTable) return input.document().pattern();
  const fields = fieldsOf(
    input,
    (cell) => parsePattern(cell, 'json', variables),
    (cell) => compilePattern(cell, variables),
  );
  return arrayPattern(fields.map(objectPattern));
}

export const mongodbSteps: readonly BuiltInStep[] = [
  {
    notation: 'the collection "{name}"[ on "{database}"] has the documents{body}',
    summary:
      'Adds documents, written as Extended JSON. In a table, a cell is JSON if it looks like it, and otherwise text.',
    example:
      'Given the collection "drivers" has the documents:\n  """\n  [{ "name": "Bo", "since": { "$date": "2024-01-31T09:30:00Z" } }]\n  """',
    run: (scenario, input) => collection(scenario, input).insert(writtenDocuments(scenario, input)),
  },
  {
    notation: 'the collection "{name}"[ on "{database}"] {mode:contains exactly|contains}{body}',
    waits: true,
    summary: 'Compares the fields that are named, as Extended JSON, in any order of documents.',
    example:
      'Then the collection "rides" contains:\n  """\n  [{ "_id": { "$oid": "{{rideId}}" }, "status": "matched" }]\n  """',
    run: (scenario, input) =>
      collection(scenario, input).expectDocuments(
        input.text('mode') as RowsMode,
        expectedDocuments(scenario, input),
        input.wait,
      ),
  },
  {
    notation: 'the collection "{name}"[ on "{database}"] has {count:int} document[s]',
    waits: true,
    summary: 'Exactly that many.',
    example: 'Then the collection "rides" has 3 documents',
    run: (scenario, input) => collection(scenario, input).expectCount(input.number('count'), input.wait),
  },
  {
    notation: 'only the collection[s] "{names}" changed[ on "{database}"]',
    waits: true,
    summary:
      'Each of them changed in this scenario, and no other. Documents from `has the documents` and fixtures do not count.',
    example: 'Then only the collections "rides, charges" changed',
    run: (scenario, input) =>
      scenario.mongodb(input.optional('database')).expectOnlyChanged(
        input
          .filled('names')
          .trim()
          .split(/\s*,\s*/),
        input.wait,
      ),
  },
  {
    notation: 'no collection changed[ on "{database}"]',
    waits: true,
    summary: 'Documents from `has the documents` and fixtures do not count.',
    example: 'Then no collection changed',
    run: (scenario, input) => scenario.mongodb(input.optional('database')).expectOnlyChanged([], input.wait),
  },
];
