import { readStatus } from '../../grpc/status.ts';
import { parsePattern, textPattern } from '../../match/index.ts';
import type { GrpcReply } from '../../scenario/grpc/mock.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import type { BuiltInStep } from '../built-in-step.ts';
import type { StepInput } from '../step-input.ts';

const ANSWERS = '"{mock}" answers "{method}"[ matching "{request}"]';
const METADATA = 'the metadata "{name}" set to "{value}"';
const TURNS = '[ {times:times}][ after {delay:duration}]';

export const grpcMockSteps: readonly BuiltInStep[] = [
  {
    notation: `${ANSWERS}${TURNS} with[ ${METADATA} and]{body}`,
    summary:
      "Counted stubs answer first, in the order written; then the newest plain stub; then the mock's handlers. `matching` takes JSON that the request must match. A stream is a JSON array.",
    example: 'Given "pricing" answers "pricing.v1.Pricing/Quote" with:\n  """\n  { "fare": 1250 }\n  """',
    run: (scenario, input) =>
      answer(scenario, input, { body: input.document().value(), metadata: metadataOf(scenario, input) }),
  },
  {
    notation: `${ANSWERS} with status {status:status}${TURNS}[ and the message "{message}"][ and ${METADATA}][ after sending{body}]`,
    summary:
      'Ends the call with the status. `after sending` takes the messages of a stream that then ends in this error.',
    example: 'Given "pricing" answers "pricing.v1.Pricing/Quote" with status UNAVAILABLE once',
    run: (scenario, input) =>
      answer(scenario, input, {
        status: readStatus(input.text('status')),
        statusMessage: input.has('message') ? input.filled('message') : undefined,
        trailers: metadataOf(scenario, input),
        body: input.optionalDocument()?.value(),
      }),
  },
  {
    notation: `"{mock}" received "{method}"[ {times:times}][ with ${METADATA}][ matching{body}]`,
    waits: true,
    summary:
      'At least one such call, or exactly that many. For a stream, write all its messages as an array, or one that is among them.',
    example: 'Then "pricing" received "pricing.v1.Pricing/Quote" once matching:\n  """\n  { "city": "Porto" }\n  """',
    run: (scenario, input) => expectCall(scenario, input, input.times()),
  },
  {
    notation: `"{mock}" received no "{method}"[ with ${METADATA}][ matching{body}]`,
    waits: true,
    summary: 'No such call in this scenario.',
    example: 'Then "pricing" received no "pricing.v1.Pricing/Quote"',
    run: (scenario, input) => expectCall(scenario, input, 0),
  },
];

function answer(scenario: Scenario, input: StepInput, reply: GrpcReply): void {
  const matching = input.has('request') ? parsePattern(input.text('request'), 'json', scenario.variables) : undefined;
  scenario.grpcMock(input.text('mock')).answer(input.text('method'), {
    ...reply,
    when: { matching },
    times: input.times(),
    delay: input.duration('delay'),
  });
}

function metadataOf(scenario: Scenario, input: StepInput): Record<string, string> | undefined {
  return input.has('name') ? { [input.text('name')]: scenario.fill(input.text('value')) } : undefined;
}

function expectCall(scenario: Scenario, input: StepInput, times: number | undefined): Promise<unknown> {
  const metadata = input.has('name')
    ? { [input.text('name')]: textPattern(input.text('value'), scenario.variables) }
    : undefined;
  const matching = input.optionalDocument()?.pattern();
  return scenario
    .grpcMock(input.text('mock'))
    .expectCall(input.text('method'), { matching, metadata, times }, input.wait);
}
