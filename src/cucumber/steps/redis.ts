import { ColdframeError } from '../../errors/coldframe-error.ts';
import type { Mode } from '../../match/index.ts';
import type { KeyHandle } from '../../scenario/redis/key-handle.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { isValueObject } from '../../values/value.ts';
import type { BuiltInStep } from '../built-in-step.ts';
import type { StepInput } from '../step-input.ts';

function key(scenario: Scenario, input: StepInput): KeyHandle {
  return scenario.redis(input.optional('database')).key(input.filled('key'));
}

/** A table of one column, with no heading. */
function column(input: StepInput): string[] {
  if (input.table().every((row) => row.length === 1)) return input.table().flat();
  throw new ColdframeError('This step takes a table of one column, with no heading.');
}

function fields(input: StepInput, read: (cell: string) => string = (cell) => cell): Record<string, string> {
  const pairs = input.pairs();
  const repeated = pairs.find(([name], index) => pairs.findIndex(([other]) => other === name) < index);
  if (repeated) throw new ColdframeError(`The step's table has the field "${repeated[0]}" twice.`);
  if (pairs.length === 0) throw new ColdframeError("The step's table has no fields.");
  return Object.fromEntries(pairs.map((pair) => pair.map(read)));
}

function writtenFields(scenario: Scenario, input: StepInput): Readonly<Record<string, unknown>> {
  const written = input.hasTable ? fields(input, (cell) => scenario.fill(cell)) : input.document().value();
  if (isValueObject(written)) return written;
  throw new ColdframeError('This step takes a map of fields.');
}

function writtenItems(scenario: Scenario, input: StepInput): readonly unknown[] {
  const written = input.hasTable ? column(input).map((cell) => scenario.fill(cell)) : input.document().value();
  if (Array.isArray(written)) return written;
  throw new ColdframeError('This step takes a list.');
}

function expectItems(type: 'list' | 'set'): BuiltInStep['run'] {
  return (scenario, input) =>
    key(scenario, input).expectValue(
      type,
      input.text('mode') as Mode,
      input.hasTable ? column(input) : input.document().pattern(),
      input.wait,
    );
}

const ON = '"{key}"[ on "{database}"]';

export const redisSteps: readonly BuiltInStep[] = [
  {
    notation: `the key ${ON} is set to "{value}"`,
    summary: 'A string that never expires.',
    example: 'Given the key "surge:berlin" is set to "1.5"',
    run: (scenario, input) => key(scenario, input).set(input.filled('value')),
  },
  {
    notation: `the key ${ON} is set to{body}`,
    summary: 'A string with the text of a doc string, or the bytes of a file.',
    example: 'Given the key "session:7" is set to:\n  """\n  { "user": "Ana" }\n  """',
    run: (scenario, input) => key(scenario, input).set(input.document().payload().bytes),
  },
  {
    notation: `the hash ${ON} has the fields{body}`,
    summary: 'Adds fields, from a table of two columns or a map.',
    example: 'Given the hash "driver:7" has the fields:\n  | name | Bo |',
    run: (scenario, input) => key(scenario, input).setFields(writtenFields(scenario, input)),
  },
  {
    notation: `the list ${ON} has the items{body}`,
    summary: 'Adds items at its end, from a table of one column or a list.',
    example: 'Given the list "waiting" has the items:\n  | Ana |\n  | Bo  |',
    run: (scenario, input) => key(scenario, input).push(writtenItems(scenario, input)),
  },
  {
    notation: `the set ${ON} has the members{body}`,
    summary: 'Adds members, from a table of one column or a list.',
    example: 'Given the set "online" has the members:\n  | Bo |',
    run: (scenario, input) => key(scenario, input).add(writtenItems(scenario, input)),
  },
  {
    notation: `the key ${ON} is set to expire in {ttl:duration}`,
    summary: 'Gives a key of any type a time to live. With 0 seconds, it expires at once.',
    example: 'Given the key "session:7" is set to expire in 30 seconds',
    run: (scenario, input) => key(scenario, input).expireIn(input.duration('ttl') ?? 0),
  },
  {
    notation: `the key ${ON} holds "{value}"`,
    waits: true,
    summary: 'It is a string with this text.',
    example: 'Then the key "ride:7:status" holds "matched"',
    run: (scenario, input) => key(scenario, input).expectValue('string', 'equals', input.text('value'), input.wait),
  },
  {
    notation: `the key ${ON} {mode:matches|equals}{body}`,
    waits: true,
    summary: 'It is a string, which is read as JSON where a map or a list is expected.',
    example: 'Then the key "session:7" matches:\n  """\n  { "user": "Ana" }\n  """',
    run: (scenario, input) =>
      key(scenario, input).expectValue('string', input.text('mode') as Mode, input.document().pattern(), input.wait),
  },
  {
    notation: `the key ${ON} {state:exists|does not exist}`,
    waits: true,
    summary: 'Of any type.',
    example: 'Then the key "lock:ride:7" does not exist',
    run: (scenario, input) =>
      input.text('state') === 'exists'
        ? key(scenario, input).expectPresent(input.wait)
        : key(scenario, input).expectAbsent(input.wait),
  },
  {
    notation: `the hash ${ON} {mode:matches|equals}{body}`,
    waits: true,
    summary: 'With `matches`, it may have more fields.',
    example: 'Then the hash "driver:7" matches:\n  | status | busy |',
    run: (scenario, input) =>
      key(scenario, input).expectValue(
        'hash',
        input.text('mode') as Mode,
        input.hasTable ? fields(input) : input.document().pattern(),
        input.wait,
      ),
  },
  {
    notation: `the list ${ON} {mode:matches|equals|contains exactly|contains}{body}`,
    waits: true,
    summary: 'With `matches` and `equals`, the order counts.',
    example: 'Then the list "waiting" equals:\n  | Ana |\n  | Bo  |',
    run: expectItems('list'),
  },
  {
    notation: `the set ${ON} {mode:contains exactly|contains}{body}`,
    waits: true,
    summary: 'In any order.',
    example: 'Then the set "online" contains:\n  | Bo |',
    run: expectItems('set'),
  },
  {
    notation: `the key ${ON} expires in {ttl:duration}`,
    waits: true,
    summary: 'It was given that time to live at some moment of this scenario.',
    example: 'Then the key "session:7" expires in 30 minutes',
    run: (scenario, input) => key(scenario, input).expectExpiry(input.duration('ttl') ?? 0, input.wait),
  },
  {
    notation: `the key ${ON} never expires`,
    waits: true,
    summary: 'It exists, and has no time to live.',
    example: 'Then the key "surge:berlin" never expires',
    run: (scenario, input) => key(scenario, input).expectExpiry(null, input.wait),
  },
];
