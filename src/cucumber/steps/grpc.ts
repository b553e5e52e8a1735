import { ColdframeError } from '../../errors/coldframe-error.ts';
import type { Mode } from '../../match/index.ts';
import type { GrpcClient } from '../../scenario/grpc/client.ts';
import { GrpcResponse } from '../../scenario/grpc/response.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import type { Value } from '../../values/value.ts';
import type { BuiltInStep } from '../built-in-step.ts';
import { Document } from '../document.ts';
import type { StepInput } from '../step-input.ts';

const POLL = 'a call to "{method}"[ on "{service}"][ by "{actor}"][ with "{request}"] eventually';
const DETAIL_MODES: Readonly<Record<string, Mode>> = {
  match: 'matches',
  equal: 'equals',
  contain: 'contains',
  'contain exactly': 'contains exactly',
};

export const grpcSteps: readonly BuiltInStep[] = [
  {
    notation:
      '{actor:call} "{method}"[ on "{service}"][ for its first[ {first:int}] {messages:message|messages}][ allowing {deadline:duration}][ with{body}]',
    summary:
      'A stream is a JSON array, both ways. `for its first 3 messages` hangs up on a stream that never ends. `allowing` sets the deadline.',
    example: 'When I call "rides.v1.Rides/GetRide" with:\n  """\n  { "id": "{{rideId}}" }\n  """',
    run: (_, input) =>
      client(input).call(input.text('method'), input.optionalDocument()?.value(), {
        first: firstMessages(input),
        deadline: input.duration('deadline'),
      }),
  },
  {
    notation: `${POLL} {mode:matches|equals|contains|contains exactly}{body}`,
    waits: true,
    summary: 'Repeats the call until it succeeds with such a message.',
    example: `Then a call to "rides.v1.Rides/GetRide" with '{"id": "{{rideId}}"}' eventually matches:\n  """\n  { "status": "MATCHED" }\n  """`,
    run: (scenario, input) =>
      client(input).expectEventually(
        input.text('method'),
        requestOf(scenario, input),
        input.text('mode') as Mode,
        input.document().pattern(),
        input.wait,
      ),
  },
  {
    notation: `${POLL} has the status {status:status}`,
    waits: true,
    summary: 'Repeats the call until it ends with the status.',
    example: `Then a call to "rides.v1.Rides/GetRide" with '{"id": "{{rideId}}"}' eventually has the status NOT_FOUND`,
    run: (scenario, input) => {
      const request = requestOf(scenario, input);
      return scenario.eventually(
        async (signal) =>
          (await client(input).call(input.text('method'), request, { signal })).expectStatus(input.text('status')),
        input.wait,
      );
    },
  },
  {
    notation: 'the response status message is "{text}"',
    summary: 'The text that came with a gRPC status.',
    example: 'Then the response status message is "no ride {{rideId}}"',
    run: (scenario, input) => grpcResponse(scenario).expectStatusMessage(input.text('text')),
  },
  {
    notation: `the response status details {mode:${Object.keys(DETAIL_MODES).join('|')}}{body}`,
    summary: "Compares the list of messages in a status of Google's richer error model.",
    example:
      'Then the response status details contain:\n  """\n  { "@type": "google.rpc.ErrorInfo", "reason": "NO_DRIVER" }\n  """',
    run: (scenario, input) =>
      grpcResponse(scenario).expectStatusDetails(DETAIL_MODES[input.text('mode')] as Mode, input.document().pattern()),
  },
  {
    notation: 'the response metadata "{name}" is "{value}"',
    summary: 'Initial metadata or a trailer. `{{absent}}` expects none.',
    example: 'Then the response metadata "x-request-id" is "{{any uuid}}"',
    run: (scenario, input) => grpcResponse(scenario).expectHeader(input.text('name'), input.text('value')),
  },
];

function client(input: StepInput): GrpcClient {
  return input.actor.grpc(input.optional('service'));
}

function firstMessages(input: StepInput): number | undefined {
  if (input.has('first')) return input.number('first');
  if (input.optional('messages') === 'messages') throw new ColdframeError('Say how many: "for its first 3 messages".');
  return input.has('messages') ? 1 : undefined;
}

function requestOf({ variables }: Scenario, input: StepInput): Value | undefined {
  return input.has('request') ? new Document(input.text('request'), 'json', variables).value() : undefined;
}

function grpcResponse({ response }: Scenario): GrpcResponse {
  if (response instanceof GrpcResponse) return response;
  throw new ColdframeError(`This step needs a gRPC response. ${response.title} is none.`);
}
