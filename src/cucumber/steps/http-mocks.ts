import { parsePattern } from '../../match/index.ts';
import type { HttpMock } from '../../scenario/http/mock.ts';
import type { HttpStubOptions } from '../../scenario/http/reply.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import type { BuiltInStep } from '../built-in-step.ts';
import type { StepInput } from '../step-input.ts';

const ROUTE = '{method:method} "{path}"';
const HEADER = 'the header "{header}" set to "{value}"';
const TURNS = '[ {times:times}][ after {delay:duration}]';

export const httpMockSteps: readonly BuiltInStep[] = [
  {
    notation: `"{mock}" answers ${ROUTE}[ matching "{request}"] with status {status:int}${TURNS}[ and ${HEADER}][ and{body}]`,
    summary:
      "Counted stubs answer first, in the order written; then the newest plain stub; then the mock's handlers. `matching` takes JSON that the request's body or form must match.",
    example: 'Given "payments" answers POST "/charges" with status 201 and:\n  """\n  { "id": "ch_1" }\n  """',
    run: (scenario, input) =>
      mockOf(scenario, input).answer(routeOf(input), {
        ...stubOptions(scenario, input),
        status: input.number('status'),
        headers: input.has('header') ? { [input.text('header')]: input.filled('value') } : {},
        bytes: input.optionalDocument()?.payload(),
      }),
  },
  {
    notation: '"{mock}" adds these headers to that answer{table}',
    summary: "Gives the mock's latest stub more response headers.",
    example: 'And "payments" adds these headers to that answer:\n  | Retry-After | 1 |',
    run: (scenario, input) => {
      for (const [name, value] of input.pairs()) mockOf(scenario, input).withHeaders({ [name]: scenario.fill(value) });
    },
  },
  {
    notation: `"{mock}" drops the connection on ${ROUTE}[ matching "{request}"]${TURNS}`,
    summary: 'The mock reads the request, and hangs up without an answer.',
    example: 'Given "payments" drops the connection on POST "/charges" once',
    run: (scenario, input) => mockOf(scenario, input).dropConnection(routeOf(input), stubOptions(scenario, input)),
  },
  {
    notation: `"{mock}" received ${ROUTE}[ {times:times}][ with ${HEADER}][ matching{body}]`,
    waits: true,
    summary: 'At least one such call, or exactly that many. Query parameters named in the path must be present.',
    example: 'Then "payments" received POST "/charges" once matching:\n  """\n  { "amount": 1250 }\n  """',
    run: (scenario, input) => expectCall(scenario, input, input.times()),
  },
  {
    notation: `"{mock}" received no ${ROUTE}[ with ${HEADER}][ matching{body}]`,
    waits: true,
    summary: 'No such call in this scenario.',
    example: 'Then "payments" received no POST "/refunds"',
    run: (scenario, input) => expectCall(scenario, input, 0),
  },
];

function mockOf(scenario: Scenario, input: StepInput): HttpMock {
  return scenario.httpMock(input.text('mock'));
}

function routeOf(input: StepInput): string {
  return `${input.text('method')} ${input.text('path')}`;
}

function stubOptions({ variables }: Scenario, input: StepInput): HttpStubOptions {
  const matching = input.has('request') ? parsePattern(input.text('request'), 'json', variables) : undefined;
  return { when: { matching }, times: input.times(), delay: input.duration('delay') };
}

function expectCall(scenario: Scenario, input: StepInput, times: number | undefined): Promise<unknown> {
  const headers = input.has('header') ? { [input.text('header')]: input.text('value') } : {};
  const matching = input.optionalDocument()?.pattern();
  return mockOf(scenario, input).expectCall(routeOf(input), { matching, headers, times }, input.wait);
}
