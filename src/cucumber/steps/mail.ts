import type { Scenario } from '../../scenario/scenario.ts';
import type { BuiltInStep } from '../built-in-step.ts';
import type { StepInput } from '../step-input.ts';

const FILTER = '[ to "{to}"][ matching{body}]';

export const mailSteps: readonly BuiltInStep[] = [
  {
    notation: `"{mock}" received an email${FILTER}`,
    waits: true,
    summary:
      "Matches on `from`, `subject`, `text`, `html`, `links` and more. Each expected link must be among the email's.",
    example:
      'Then "mail" received an email to "ana@example.com" matching:\n  """\n  { "links": ["{{any}}/login?token={{any as token}}"] }\n  """',
    run: (scenario, input) => expectEmail(scenario, input, undefined),
  },
  {
    notation: `"{mock}" received {count:int} email[s]${FILTER}`,
    waits: true,
    summary: 'Exactly that many in this scenario.',
    example: 'Then "mail" received 2 emails to "ana@example.com"',
    run: (scenario, input) => expectEmail(scenario, input, input.number('count')),
  },
  {
    notation: `"{mock}" received no email${FILTER}`,
    waits: true,
    summary: 'None in this scenario. Copies and blind copies count.',
    example: 'Then "mail" received no email to "bo@example.com"',
    run: (scenario, input) => expectEmail(scenario, input, 0),
  },
];

function expectEmail(scenario: Scenario, input: StepInput, times: number | undefined): Promise<unknown> {
  const claim = { to: input.optional('to'), matching: input.optionalDocument()?.pattern(), times };
  return scenario.mailMock(input.text('mock')).expectEmail(claim, input.wait);
}
